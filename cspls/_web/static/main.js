// Searching, opening, printing and saving. orders.js and form.js gather the job; results.js shows it.

import { $, ask, button, download, element, lines, post, setup, upload } from "./common.js";
import * as form from "./form.js";
import * as orders from "./orders.js";
import * as results from "./results.js";

const LONGER = 4;

/** What the plans on show were found for. The plans of a saved file have no job. */
let source = null;
/** The running search: how to drop it, and the key with which to stop it. */
let running = null;

function showState(status) {
  const hadFocus = [$("stop"), $("longer")].includes(document.activeElement);
  $("status").textContent = status;
  $("results").classList.toggle("busy", !!running);
  $("stop").hidden = !running;
  $("longer").hidden = !!running || !results.materials.length;
  $("rack").hidden = !(source?.job?.files.remnants || source?.job?.options.keep_offcuts);
  $("copy").hidden = !source?.job;
  if (hadFocus) $(running ? "stop" : "longer").focus();
}

function showError(message) {
  if (form.culprit(message)) orders.showError(message);
  $("results-error").replaceChildren(...form.worded(message));
}

const reporting = (action) => async (...values) => {
  $("results-error").replaceChildren();
  try {
    await action(...values);
  } catch (error) {
    showError(error.message);
  }
};

function drop() {
  running?.controller.abort();
  running = null;
}

function begin(from, materials) {
  source = from;
  $("stale").hidden = true;
  results.begin(materials);
  if ($("results").offsetTop > $("inputs").offsetTop) $("results").scrollIntoView();
  else scrollTo(0, 0);
}

/** With `starts`, it goes on from the plans on show. */
async function search(from, starts = []) {
  drop();
  const own = (running = { controller: new AbortController() });
  showState("Searching");
  let isDone = false;
  try {
    const body = { job: from.job, options: from.options, starts };
    for await (const event of lines(await post("search", body, own.controller.signal))) {
      if (own !== running) return;
      if (event.key) {
        own.key = event.key;
        if (own.isStopped) stop();
        if (!starts.length) begin(from, event.materials.map((name) => ({ name })));
        source = from;
      } else {
        results.update(event.news);
        showState(own.isStopped ? "Stopping" : event.status);
        isDone = event.done;
      }
    }
    if (!isDone) throw new Error("the search was cut off; the plans so far are kept");
  } catch (error) {
    if (own === running) throw error;
  } finally {
    if (own === running) {
      running = null;
      const end = own.isStopped ? "Stopped; these are the best so far." : "Done.";
      const hasPlans = results.materials.some(results.chosen);
      showState(!isDone ? "" : hasPlans ? `${end} Each pattern is one setup; click a point to see its plan.` : "No plan was found.");
    }
  }
}

function stop() {
  running.isStopped = true;
  if (running.key) post("stop", { key: running.key }).catch(() => {});
}

async function find() {
  await orders.settled();
  const job = await orders.job();
  if (!job) {
    orders.showError("choose a file, paste or type the pieces, or take an example");
    return $("rows").focus();
  }
  const fault = $("inputs").querySelector("[aria-invalid=true], #cell-error, #orders-error:not(:empty)");
  const name = job.orders.name.replace(/\.\w+$/, "");
  try {
    await search({ job, name, options: job.options, typed: orders.typed() });
  } catch (error) {
    if (!fault) throw error;
    showState("Correct the error that is marked in red, then press “Find plans” again.");
    fault.scrollIntoView({ block: "center" });
    fault.focus();
  }
}

function searchLonger() {
  const { time_limit, max_evaluations, seed } = source.options;
  const options = { ...source.options, seed: `${(+seed || 0) + 1}` };
  if (max_evaluations) options.max_evaluations = `${LONGER * max_evaluations}`;
  if (time_limit || !max_evaluations) {
    options.time_limit = `${Math.min(LONGER * (time_limit || 1), setup.maxSeconds)}`;
  }
  const starts = results.materials.map(({ points = [] }) => points.map(({ saved }) => saved));
  return search({ ...source, options }, starts);
}

async function openSaved(file) {
  const materials = await ask("open", await upload(file, 2 * setup.maxFileBytes));
  drop();
  const { objective } = JSON.parse(materials[0].points[0].saved).plans[0];
  begin({ job: null, name: file.name.replace(/\.\w+$/, ""), options: objective === "waste" ? { objective } : {} }, materials);
  showState(`Opened ${file.name}, with the stock and rules that it was saved with.`);
}

async function takeFile(file) {
  const start = await file.slice(0, 200).text().catch(() => "");
  const isSavedPlan = /^\s*\{\s*"version":\s*\d+,\s*"plans":/.test(start);
  await (isSavedPlan ? openSaved(file) : orders.take(file));
}

const chosenPlans = () => results.materials.filter(results.chosen).map((one) => results.chosen(one).saved);

function exported(kind) {
  const saved = chosenPlans();
  const unplanned = results.materials.filter((one) => !one.points).map(({ name }) => name ?? "");
  return post("export", { kind, saved, unplanned, name: source.name, options: form.options() });
}

async function print(kind) {
  const srcdoc = await (await exported(kind)).text();
  const frame = element("iframe", { id: "printed", title: "For printing", tabIndex: -1, srcdoc });
  frame.sandbox = "allow-same-origin allow-modals";
  frame.onload = () => frame.contentWindow.print();
  $("printed")?.remove();
  document.body.append(frame);
}

async function save(kind) {
  download(await (await exported(kind)).blob(), `${source.name}-plan.${kind}`);
}

async function saveRack() {
  const response = await post("rack", { job: source.job, saved: chosenPlans() });
  download(await response.blob(), `rack-after-${source.name}.csv`);
  if (!source.options.keep_offcuts) throw new Error("no offcut was put on the rack, as `--keep-offcuts` is empty");
}

async function copyCommand() {
  const { job, options, typed } = source;
  const chosen = results.materials.filter(results.chosen).map((one) => {
    const point = results.chosen(one);
    return { name: one.name, patterns: point.patterns, isLast: point === one.points.at(-1) };
  });
  const files = Object.fromEntries(Object.entries(job.files).map(([key, { name }]) => [key, name]));
  const command = await ask("command", { name: job.orders.name, options, files, chosen });
  const isCopied = await navigator.clipboard.writeText(command).then(() => true, () => false);
  const [text, note] = $("command").children;
  text.textContent = command;
  note.replaceChildren(`${isCopied ? "Copied. " : ""}Run it in the folder that has the files. `);
  if (job.corrections.length) note.append("First make your corrections in the file too.");
  const saveRows = () => download(new Blob([typed]), job.orders.name);
  if (typed) note.append(button("link", `Download your rows as ${job.orders.name}`, saveRows));
  $("command").hidden = false;
}

function onFile(input, action) {
  input.onchange = reporting(async () => {
    const [file] = input.files;
    input.value = ""; // so that the same file can be chosen again
    if (file) await action(file);
  });
}

form.build();
orders.start();
$("form").onsubmit = (event) => (event.preventDefault(), reporting(find)());
$("stop").onclick = stop;
$("longer").onclick = reporting(searchLonger);
$("material").onchange = results.show;
$("option-sequence").addEventListener("input", results.drawPlan);
$("rack").onclick = reporting(saveRack);
$("copy").onclick = reporting(copyCommand);
$("choose").onclick = () => $("file").click();
$("open").onclick = () => $("saved-file").click();
onFile($("file"), takeFile);
onFile($("saved-file"), openSaved);
for (const one of document.querySelectorAll("[data-print]")) one.onclick = reporting(() => print(one.dataset.print));
for (const one of document.querySelectorAll("[data-save]")) one.onclick = reporting(() => save(one.dataset.save));

document.addEventListener("job-changed", async () => {
  const job = await orders.job().catch(() => null);
  const problemOf = (own) => JSON.stringify({ ...own, options: form.withoutPaperwork(own?.options ?? {}) });
  $("stale").hidden = !source?.job || problemOf(job) === problemOf(source.job);
});

// A file may be dropped anywhere, but a field for a file takes its own.
const hasFile = ({ dataTransfer, target }) => dataTransfer.types.includes("Files") && target.type !== "file";
document.ondragover = (event) => {
  if (hasFile(event)) event.preventDefault();
  document.body.classList.toggle("dragging", hasFile(event));
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  document.body.classList.remove("dragging");
  if (!hasFile(event)) return;
  event.preventDefault();
  reporting(takeFile)(event.dataTransfer.files[0]);
};
