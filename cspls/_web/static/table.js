// The list as it was read: a menu of roles above each column, and each fault below its row.

import { element } from "./common.js";
import * as form from "./form.js";

/** The uses that an option can give to a column. */
const ROLES = {
  lengths: ["Length", "length_column"],
  quantities: ["Quantity", "quantity_column"],
  labels: ["Label", "label_column"],
  materials: ["Material", "material_column"],
};
export const ROLE_OPTIONS = Object.values(ROLES).map(([, option]) => option);

function letter(at) {
  return (at < 26 ? "" : letter(Math.floor(at / 26) - 1)) + String.fromCharCode(65 + (at % 26));
}

/** Put a column's new role into the form, and take its old one out. */
function assign(columns, column, role) {
  for (const [use, [, option]] of Object.entries(ROLES)) {
    const given = form.get(option).split(/; */);
    const has = (one) => one.uses.includes(use) || given.includes(one.name);
    const isSingle = use === "lengths" || use === "quantities";
    const others = isSingle ? [] : columns.filter((one) => one !== column && has(one));
    const names = others.map(({ name }) => name);
    // A length or quantity that has lost its column is looked for again.
    const without = use === "lengths" || (isSingle && role) ? "" : "none";
    if (use === role) form.set(option, [...names, column.name].join("; "));
    else if (has(column)) form.set(option, names.join("; ") || without);
  }
}

function menu({ columns, isRead }, at, onRole) {
  const column = columns[at];
  const given = Object.keys(ROLES).find((use) => form.get(ROLES[use][1]).split(/; */).includes(column.name));
  const use = column.uses[0] ?? given ?? (isRead ? "" : "?");
  const choices = Object.entries(ROLES).map(([value, [text]]) => new Option(text, value));
  choices.push(new Option("Not used", ""));
  if (use && !ROLES[use]) {
    const text = use === "?" ? "Choose…" : use[0].toUpperCase() + use.slice(1);
    choices.unshift(Object.assign(new Option(text, use), { disabled: true }));
  }
  const select = element("select", { ariaLabel: `Role of column ${letter(at)}` }, ...choices);
  select.value = use;
  select.dataset.key = `role-${at}`;
  select.onchange = () => (assign(columns, column, select.value), onRole());
  return select;
}

export const isShown = (table, fault) => Boolean(table?.rows.some(({ number }) => number === fault.row));

/** With `onCell`, the cells can be edited. */
export function draw(table, faults, { onRole, onCell, isCorrected }) {
  const titles = table.columns.map(({ heading }, at) =>
    element("th", { scope: "col" }, heading ? `${letter(at)}: ${heading}` : letter(at), menu(table, at, onRole)));

  function cell({ number, cells }, at) {
    const text = cells[at] ?? "";
    const box = element("td", { className: isCorrected(number, at) ? "corrected" : "" }, text);
    let own = box;
    const isBad = faults.some(({ row, column }) => row === number && column === letter(at));
    if (onCell) {
      // The arrow keys go from cell to cell, so that Tab can leave the table.
      const tabIndex = isBad || (number === table.rows[0].number && !at) ? 0 : -1;
      const ariaLabel = `Row ${number}, column ${letter(at)}`;
      own = element("input", { type: "text", value: text, size: Math.min(24, Math.max(5, text.length)), tabIndex, ariaLabel });
      own.dataset.key = `cell-${number}-${at}`;
      own.onchange = () => onCell(number, at, own.value);
      box.replaceChildren(own);
    }
    if (isBad) own.ariaInvalid = "true";
    return box;
  }

  const rows = table.rows.flatMap((row) => {
    const line = element("tr", { className: row.isSkipped ? "skipped" : "" },
      element("th", { scope: "row" }, row.number), ...table.columns.map((_, at) => cell(row, at)));
    const below = faults.filter((fault) => fault.row === row.number).map((fault) => {
      const message = element("p", { className: "error", role: "alert" }, ...form.noted(fault));
      if (fault === faults[0]) message.id = "cell-error";
      return element("tr", {}, element("td", { colSpan: table.columns.length + 1, className: "beside" }, message));
    });
    return [line, ...below];
  });
  const head = element("thead", {}, element("tr", {}, element("th", {}, "Row"), ...titles));
  const body = element("tbody", { onkeydown: (event) => step(event, table.columns.length) }, ...rows);
  return element("table", {}, head, body);
}

function step(event, width) {
  const { key, target, currentTarget } = event;
  if (!target.matches("input")) return;
  const move = {
    ArrowUp: -width,
    ArrowDown: width,
    ArrowLeft: target.selectionStart === 0 ? -1 : 0,
    ArrowRight: target.selectionEnd === target.value.length ? 1 : 0,
  }[key];
  if (!move) return;
  const inputs = [...currentTarget.querySelectorAll("input")];
  inputs[inputs.indexOf(target) + move]?.focus();
  event.preventDefault();
}
