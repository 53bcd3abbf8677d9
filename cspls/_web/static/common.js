// Elements, requests and files. Text only ever becomes text nodes here.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(className, text, onclick) {
  return element("button", { type: "button", className, onclick }, text);
}

export async function post(route, body, signal) {
  const headers = { "Content-Type": "application/json" };
  const request = { method: "POST", headers, body: JSON.stringify(body), signal };
  const response = await fetch(`api/${route}`, request).catch(() => {
    throw new Error("cspls is not running any more: start it again with “cspls serve”");
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({ error: `cspls failed (${response.status})` }));
  throw new Error(answer.error);
}

export const ask = async (route, body) => (await post(route, body)).json();

/** Each line of a response, as it arrives. */
export async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk; !(chunk = await reader.read()).done; ) {
    const parts = chunk.value.split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop();
    for (const part of parts) yield JSON.parse(part);
  }
}

export const setup = await ask("setup", {});

/** A file as the server takes it. */
export async function upload(file, limit = setup.maxFileBytes) {
  if (file.size > limit) {
    throw new Error(`the file ${file.name} is larger than ${limit / 2 ** 20} MB, the limit`);
  }
  const reader = new FileReader();
  await new Promise((resolve, reject) => {
    reader.onload = resolve;
    reader.onerror = () => reject(new Error(`the file ${file.name} could not be read`));
    reader.readAsDataURL(file);
  });
  return { name: file.name, data: reader.result.split("base64,")[1] ?? "" };
}

export function download(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Replace an element's content, and give the focus to the new element with the same data-key. */
export function refill(parent, ...children) {
  const { activeElement: old } = document;
  const key = parent.contains(old) && old.dataset.key;
  parent.replaceChildren(...children);
  if (key) parent.querySelector(`[data-key="${key}"]`)?.focus({ preventScroll: true });
}
