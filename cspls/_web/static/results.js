// The plans that were found: each material's frontier, the choice from it, and the chosen plan.

import { $, ask, element, refill } from "./common.js";
import * as form from "./form.js";

/** Each has a name, and perhaps points, a chart, an error and the patterns that were chosen. */
export let materials = [];
let drawn = null; // the request whose plan is on show
let isDrawing = false;

const current = () => materials[$("material").selectedIndex];

/** The choice holds as a limit while the search goes on. Until there is one, the cheapest. */
export function chosen({ points, limit = Infinity }) {
  return points?.findLast((point) => point.patterns <= limit) ?? points?.[0];
}

export function begin(list) {
  materials = list;
  $("material").replaceChildren(...list.map(() => new Option()));
  $("materials").hidden = list.length < 2;
  show();
}

export function update(news) {
  for (const { index, ...change } of news) {
    const old = materials[index].points;
    for (const point of change.points ?? []) {
      point.saved ??= old.find(({ patterns }) => patterns === point.patterns).saved;
    }
    Object.assign(materials[index], change);
  }
  if (news.some(({ index }) => materials[index] === current())) show();
  else if (news.length) summarise();
}

function summarise() {
  materials.forEach((material, at) => {
    const state = material.error ? "no plan" : "searching";
    $("material").options[at].text = chosen(material)?.title ?? `${material.name}: ${state}`;
  });
  const failed = materials.filter((one) => one.error && !one.points).map(({ name }) => name);
  const isPartial = failed.length && materials.length > 1;
  $("unplanned").textContent = isPartial ? `No plan for ${failed.join(", ")}. It is left out of what you print or download. Choose it below to see why.` : "";
  $("actions").hidden = !materials.some(chosen);
  $("command").hidden = true;
}

function choose(point) {
  current().limit = point.patterns;
  show();
}

export function show() {
  summarise();
  const material = current() ?? {};
  const start = material.points ? "The search ended early: " : "";
  $("no-plan").replaceChildren(...(material.error ? form.worded(start + material.error) : []));
  $("found").hidden = !material.points;
  if (material.points) {
    drawChart(material);
    drawPoints(material);
  }
  drawPlan();
}

function drawChart(material) {
  // The reports escape all that a user wrote, here and in drawPlan.
  $("chart").innerHTML = material.chart;
  $("chart").querySelectorAll("circle > title").forEach(({ parentNode: dot }, at) => {
    const point = material.points[at];
    const target = dot.cloneNode(true);
    target.setAttribute("r", Math.max(4, Math.min(14, 330 / material.points.length)));
    target.setAttribute("class", point === chosen(material) ? "target chosen" : "target");
    target.onclick = () => choose(point);
    dot.parentNode.append(target);
  });
}

function drawPoints(material) {
  const rows = material.points.map((point) => {
    const checked = point === chosen(material);
    const ariaLabel = `${point.title}; ${point.proved}`;
    const radio = element("input", { type: "radio", name: "point", checked, ariaLabel });
    radio.dataset.key = `point-${point.patterns}`;
    const properties = { className: checked ? "chosen" : "", title: point.proved, onclick: () => choose(point) };
    return element("tr", properties, ...[radio, ...point.cells].map((cell) => element("td", {}, cell)));
  });
  const titles = ["", ...material.header].map((title) => element("th", { scope: "col" }, title));
  const head = element("thead", {}, element("tr", {}, ...titles));
  refill($("points"), element("table", {}, head, element("tbody", {}, ...rows)));
  const [box, row] = [$("points"), rows.find((one) => one.className)];
  const [least, most] = [row.offsetTop + row.offsetHeight - box.clientHeight, row.offsetTop - head.offsetHeight];
  box.scrollTop = Math.min(Math.max(box.scrollTop, least), most);
}

/** One request at a time; then again, if the choice has moved on. */
export async function drawPlan() {
  const wanted = { saved: chosen(current() ?? {})?.saved, options: { sequence: form.get("sequence") } };
  if (!wanted.saved) {
    drawn = null;
    return $("plan").replaceChildren();
  }
  if (isDrawing || (wanted.saved === drawn?.saved && wanted.options.sequence === drawn.options.sequence)) return;
  isDrawing = true;
  try {
    $("plan").innerHTML = await ask("plan", wanted);
    inPageWords($("plan"));
  } catch (error) {
    $("plan").replaceChildren(element("p", { className: "error" }, ...form.worded(error.message)));
  }
  [drawn, isDrawing] = [wanted, false];
  drawPlan();
}

/** The report advises a programmer. */
function inPageWords(report) {
  for (const cell of report.querySelectorAll(".totals td")) {
    cell.replaceChildren(...form.worded(cell.textContent));
  }
  report.querySelector("p > code")?.replaceWith("“Print the sheet”");
}
