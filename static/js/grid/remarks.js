// Shows what the server made of the numbers. Only the server reads them, so that there is one reader.
import { say, tag } from "./bar.js";
import { element, fields, form } from "./sheet.js";

const list = document.querySelector("#remarks");
const fillButton = document.querySelector("#fill-totals");
const MOST_LISTED = 30;
const reviews = new Map(); // the latest problems and warnings of each artefact
let remarks = [];

// The name of a cell or a total has the artefact's key in second place.
const artefactOf = (name) => name.split(".")[1];

// A save has only the artefacts that it changed `reviewed`. The others keep their totals and remarks.
export function showReview({ reviewed, computed, count, ...found }) {
  for (const cell of form.querySelectorAll("[data-computed]")) {
    const name = cell.dataset.computed;
    if (reviewed.includes(artefactOf(name))) cell.textContent = computed[name] ?? "";
  }
  for (const artefact of reviewed) {
    const isOwn = (remark) => artefactOf(remark.field) === artefact;
    reviews.set(artefact, { problems: found.problems.filter(isOwn), warnings: found.warnings.filter(isOwn) });
  }
  const problems = [...reviews.values()].flatMap((review) => review.problems);
  const warnings = [...reviews.values()].flatMap((review) => review.warnings);
  document.querySelector(".form-tabs [aria-current] small").textContent = count;
  remarks = [
    ...problems.map((remark) => ({ ...remark, label: "Error", tone: "danger" })),
    ...warnings.map((remark) => ({ ...remark, label: "Check", tone: "warning" })),
  ];
  const invalid = new Set(problems.map((remark) => remark.field));
  const doubtful = new Set(warnings.map((remark) => remark.field));
  for (const input of fields()) {
    input.ariaInvalid = invalid.has(input.name) ? "true" : null;
    input.classList.toggle("doubtful", doubtful.has(input.name));
  }
  const unlisted = remarks.length - MOST_LISTED;
  list.replaceChildren(...remarks.slice(0, MOST_LISTED).map(listed));
  if (unlisted > 0) list.append(element("li", {}, `${unlisted} more are marked in the table.`));
  fillButton.hidden = !emptyTotals().length;
  explain();
}

// The remark on the cell in focus, or else the first of them all.
export function explain() {
  const own = remarks.find((remark) => remark.field === document.activeElement.name);
  const shown = own ?? remarks[0];
  if (!shown) return say("cell");
  const more = remarks.length > 1 && !own ? ` (${remarks.length - 1} more below the table)` : "";
  say("cell", tag(shown.label, shown.tone), " ", own ? own.text : `${shown.place}: ${shown.text}${more}`);
}

// Pairs of an empty total and the number that its components give.
export function emptyTotals() {
  return [...form.querySelectorAll("[data-computed]")]
    .map((cell) => [document.getElementById(cell.dataset.fills), cell.textContent])
    .filter(([input, text]) => input && text && !input.value);
}

function listed({ field, place, text, label, tone }) {
  return element("li", {}, tag(label, tone), " ", element("a", { href: `#${field}` }, `${place}: ${text}`));
}
