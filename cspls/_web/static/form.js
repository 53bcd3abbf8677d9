// The form, which holds every option as text, and messages in the form's own words.

import { $, button, element, setup, upload } from "./common.js";

const FOLDS = { "Stock and rules": "More rules", Output: "Paperwork" };
const START = { max_surplus: "0" };
const fields = new Map(setup.fields.map((field) => [field.name, field]));
const texts = setup.fields.filter((field) => !field.isFile);
const input = (name) => $(`option-${name}`);
const changed = () => $("form").dispatchEvent(new Event("changed"));

export const files = {};
export const get = (name) => input(name).value;

export function set(name, value) {
  input(name).value = value;
}

/** The fields that are filled in. */
export function options() {
  return Object.fromEntries(texts.map(({ name }) => [name, get(name)]).filter(([, text]) => text));
}

/** Without the fields that leave the plans as they are. */
export function withoutPaperwork(given) {
  return Object.entries(given).filter(([name]) => !fields.get(name).isPaperwork);
}

/** Those of `names`, or else all, as they were at the start. */
export function reset(names = [...fields.keys()]) {
  for (const name of names) {
    set(name, START[name] ?? "");
    if (delete files[name] && fields.get(name).isFile) $(`remove-${name}`).hidden = true;
  }
}

function control({ name, choices, isFile }) {
  if (choices.length) {
    const all = [new Option("As usual", ""), ...choices.map((choice) => new Option(choice))];
    return [element("select", { oninput: changed }, ...all)];
  }
  if (!isFile) return [element("input", { type: "text", oninput: changed })];
  const remove = button("link", "Remove", () => (reset([name]), changed()));
  async function onchange({ target: { files: [file] } }) {
    try {
      if (file) files[name] = await upload(file);
      else delete files[name];
      remove.hidden = !file;
      changed();
    } catch (error) {
      reset([name]);
      mark(name, error.message);
    }
  }
  Object.assign(remove, { id: `remove-${name}`, hidden: true });
  return [element("input", { type: "file", onchange }), remove];
}

export function build() {
  const homes = new Map([[null, $("fields")]]);
  for (const field of fields.values()) {
    const { name, fold } = field;
    if (!homes.has(fold)) {
      homes.set(fold, element("div", { className: "fields" }));
      const title = element("summary", {}, FOLDS[fold] ?? fold);
      $("folds").append(element("details", {}, title, homes.get(fold)));
    }
    const [own, ...beside] = control(field);
    own.id = `option-${name}`;
    own.setAttribute("aria-describedby", `error-${name} help-${name}`);
    homes.get(fold).append(element("div", { className: "field" },
      element("label", { htmlFor: own.id }, field.label), own, ...beside,
      element("p", { className: "error", id: `error-${name}`, role: "alert" }),
      element("p", { className: "help", id: `help-${name}` }, field.help)));
  }
  reset();
}

function unfold(name) {
  input(name).closest("details")?.setAttribute("open", "");
  return input(name);
}

// Messages name an option as `--flag value`, or as keyword=value.
const MENTION = /(`--[a-z][^`]*`|(?<![\w'])[a-z]+(?:_[a-z]+)+(?:=[\d.%]*\d%?)?)/;

function mentioned(part) {
  const pairs = [part.startsWith("`--") ? part.slice(3, -1).match(/([^ ]*) ?(.*)/).slice(1) : part.split("=")];
  const named = pairs.map(([name, value]) => [name.replaceAll("-", "_"), value]);
  return named.every(([name]) => fields.has(name)) ? named : [];
}

function spelt(pairs) {
  return pairs.map(([name, value]) => fields.get(name).label + (value ? `: ${value}` : "")).join(", ");
}

/** A message as nodes, in which an option links to its field. */
export function worded(message) {
  return message.split(MENTION).map((part, at) => {
    const pairs = at % 2 ? mentioned(part) : [];
    if (!pairs.length) return at ? part : part.replace(/^[a-z](?=[a-z]* )/, (a) => a.toUpperCase());
    return button("link", spelt(pairs), () => unfold(pairs[0][0]).focus());
  });
}

/** A note of the reader as nodes, with a button for each of its fixes. */
export function noted({ text, fixes }) {
  const offers = fixes.flatMap(({ options, outcome }) => {
    const pairs = Object.entries(options).map(([name, value]) => [name, [value].flat().join("; ")]);
    function follow() {
      for (const [name, value] of pairs) {
        set(name, value);
        input(name).dispatchEvent(new Event("input"));
      }
    }
    return [" ", button("advice", spelt(pairs), follow), outcome && ` (${outcome})`];
  });
  return [...worded(text), ...offers];
}

/** The field that an error is about, if any: not one that is only named as advice. */
export function culprit(message) {
  if (message.startsWith("in the stock file")) return "stock_file";
  if (message.startsWith("in the rack")) return "remnants";
  if (/\brow \d+/.test(message)) return null;
  const first = message.match(/^\w+/)?.[0];
  if (fields.has(first) && message.startsWith(`${first} must`)) return first;
  const [name, value] = mentioned(message.split(MENTION)[1] ?? "")[0] ?? [];
  return name && !value ? name : null;
}

export function mark(name, message, nodes = worded(message)) {
  unfold(name).ariaInvalid = "true";
  $(`error-${name}`).replaceChildren(...nodes);
}

export function clearMarks() {
  for (const name of fields.keys()) {
    input(name).ariaInvalid = null;
    $(`error-${name}`).replaceChildren();
  }
}
