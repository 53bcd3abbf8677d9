// The orders, from a file or from typed rows, and what the reader says of them.

import { $, ask, button, element, refill, setup, upload } from "./common.js";
import * as form from "./form.js";
import { ROLE_OPTIONS, draw, isShown } from "./table.js";

const FILE_OPTIONS = [...ROLE_OPTIONS, "sheet", "rows", "material", "decimal", "encoding"];
const NO_FILE = $("file-name").textContent;
const PAGE_OF_ROWS = 100;

let file = null;
let corrections = new Map();
let nRows = PAGE_OF_ROWS;
let headings = null; // of the table on show, as the key to its remembered roles
let isSurplusTyped = false;
let latest = Promise.resolve();
let nReads = 0;
let timer;

export const typed = () => (file ? null : $("rows").value);

/** All that the server needs to read the orders, or null if there are none. */
export async function job() {
  if (!file && !typed().trim()) return null;
  const orders = file ?? (await upload(new File([typed()], "orders.txt")));
  const files = { ...form.files };
  return { orders, files, options: form.options(), corrections: [...corrections.values()] };
}

export function showError(message, nodes = form.worded(message)) {
  const field = form.culprit(message);
  if (field) form.mark(field, message, nodes);
  else $("orders-error").replaceChildren(...nodes);
}

function changed(delay = 0) {
  document.dispatchEvent(new Event("job-changed"));
  clearTimeout(timer);
  timer = setTimeout(read, delay);
}

export function read() {
  clearTimeout(timer);
  timer = null;
  return (latest = readAs(++nReads));
}

/** A reading may yet fill in remembered roles, or the file's own limits on surplus. */
export const settled = () => (timer ? read() : latest);

async function readAs(turn) {
  let view = { table: null, notes: [], faults: [], error: null };
  try {
    const own = await job();
    if (own) view = await ask("read", { job: own, nRows });
  } catch (error) {
    view.error = error.message;
    view.faults = [{ text: error.message, fixes: [] }];
  }
  if (turn !== nReads) return latest;
  return adopt(view) ? read() : show(view);
}

/** Whether the form had to change to suit the list. */
function adopt({ table, limitsSurplus }) {
  const before = JSON.stringify(form.options());
  const titles = table?.columns.map(({ heading }) => heading) ?? [];
  const key = titles.some(Boolean) ? `roles ${JSON.stringify(titles)}` : null;
  if (table && key !== headings) {
    const roles = recalled(key) ?? (headings ? {} : form.options());
    for (const name of ROLE_OPTIONS) form.set(name, roles[name] ?? "");
    headings = key;
  }
  if (table?.isRead && !isSurplusTyped) form.set("max_surplus", limitsSurplus ? "" : "0");
  return before !== JSON.stringify(form.options());
}

function recalled(key) {
  try {
    return key && JSON.parse(localStorage.getItem(key));
  } catch {
    return null; // a browser may forbid storage
  }
}

function remember() {
  const roles = ROLE_OPTIONS.map((name) => [name, form.get(name)]).filter(([, text]) => text);
  try {
    if (headings && roles.length) localStorage.setItem(headings, JSON.stringify(Object.fromEntries(roles)));
    else if (headings) localStorage.removeItem(headings);
  } catch {
    // as above
  }
}

function show({ table, notes, faults, error }) {
  form.clearMarks();
  $("orders-error").replaceChildren();
  const apart = faults.filter((fault) => !isShown(table, fault));
  if (apart.length) showError(apart[0].text, apart.flatMap((fault) => [...form.noted(fault), element("br")]));
  const warningsFirst = notes.toSorted((a, b) => b.isDoubt - a.isDoubt);
  $("notes").replaceChildren(...warningsFirst.map((note) =>
    element("li", { className: note.isDoubt ? "warning" : "help" }, ...form.noted(note))));
  // A bad option is found before the list is opened, and should not take the list away.
  if (!table && error && form.culprit(error)) return;

  $("table").hidden = !table;
  $("table-foot").replaceChildren();
  if (!table) return;
  const onRole = () => (remember(), changed());
  const onCell = (row, at, text) => (corrections.set(`${row} ${at}`, [row, at, text]), changed());
  const isCorrected = (row, at) => corrections.has(`${row} ${at}`);
  refill($("table"), draw(table, faults, { onRole, onCell: file && onCell, isCorrected }));
  if ($("cell-error")) $("table").scrollTop = $("cell-error").parentNode.offsetTop - 150;

  const foot = (text, action, onclick) => $("table-foot").append(text, button("link", action, onclick), " ");
  if (table.rows.length < table.nRows) {
    const text = `${table.rows.length} of ${table.nRows} rows are shown. `;
    foot(text, "Show more", () => ((nRows += 4 * PAGE_OF_ROWS), read()));
  }
  if (recalled(headings)) {
    const forget = () => (form.reset(ROLE_OPTIONS), onRole());
    foot("Your roles are remembered for these headings. ", "Forget them", forget);
  }
  if (corrections.size) {
    foot("Corrected cells count here; the file is unchanged. ", "Undo", () => (corrections.clear(), changed()));
  }
}

function startAnew(newFile, rows = "") {
  [file, corrections, nRows, headings] = [newFile, new Map(), PAGE_OF_ROWS, null];
  $("rows").value = rows;
  $("file-name").textContent = file?.name ?? NO_FILE;
  $("typing").hidden = !($("remove").hidden = !file);
  $("table").hidden = true;
  form.reset(FILE_OPTIONS);
  changed();
}

export async function take(chosen) {
  try {
    startAnew(await upload(chosen));
  } catch (error) {
    showError(error.message);
  }
}

export function start() {
  $("rows").oninput = () => changed(300);
  $("remove").onclick = () => (startAnew(null), $("rows").focus());
  $("form").addEventListener("changed", () => (remember(), changed(300)));
  $("option-max_surplus").addEventListener("input", () => (isSurplusTyped = true));
  for (const { title, rows, options } of setup.examples) {
    $("examples").append(button("link", title, () => {
      form.reset();
      startAnew(null, rows);
      for (const [name, text] of Object.entries(options)) form.set(name, text);
      isSurplusTyped = "max_surplus" in options;
    }));
  }
}
