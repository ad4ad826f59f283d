// The saved text of each cell beside the typed one, and the merging of work that was saved elsewhere.
import { keep, recover } from "./backup.js";
import { button } from "./bar.js";
import { element, field, fields, form, keepSpareRow } from "./sheet.js";

const panel = document.querySelector("#conflicts");
// As the server sent it, because on a slow line people start typing before this script has arrived.
const sentText = (input) => input.defaultValue ?? (input.querySelector("[selected]") ?? input.options[0]).value;
const saved = new Map(fields().map((input) => [input.name, sentText(input)]));
const conflicts = new Map(); // by name, the text that both versions began from

const savedText = (name) => saved.get(name) ?? "";
const unsaved = () => fields().filter((input) => input.value !== savedText(input.name));

export const hasConflicts = () => conflicts.size > 0;
export const changes = () => unsaved().filter((input) => !conflicts.has(input.name)).map((input) => [input.name, input.value]);
export const noteSaved = (sent) => sent.forEach(([name, text]) => saved.set(name, text));

// False if something would be lost with this tab.
export function backUp() {
  const entries = unsaved().map(({ name, value }) => [name, [conflicts.get(name) ?? savedText(name), value]]);
  return keep(Object.fromEntries(entries)) || !entries.length;
}

// Takes in the server's cells, and gives the number that were new to this tab.
export function merge(cells) {
  let merged = 0;
  for (const name of new Set([...saved.keys(), ...Object.keys(cells)])) {
    const [before, theirs] = [savedText(name), cells[name] ?? ""];
    const input = before !== theirs && field(name);
    if (!input) continue;
    saved.set(name, theirs);
    if (input.value === theirs) conflicts.delete(name);
    else if (input.value !== before) conflicts.set(name, conflicts.get(name) ?? before);
    else merged += show(input, theirs);
  }
  showConflicts();
  return merged;
}

// Brings back what an earlier tab could not save, and gives the number of cells.
export function restore() {
  let restored = 0;
  for (const [name, [before, typed]] of Object.entries(recover())) {
    const input = typed !== savedText(name) && field(name);
    if (!input) continue;
    restored += show(input, typed);
    if (before !== savedText(name)) conflicts.set(name, before);
  }
  showConflicts();
  return restored;
}

function show(input, text) {
  input.value = text;
  input.classList.add("changed");
  keepSpareRow();
  return 1;
}

function settle(names, keepTyped) {
  for (const name of names) {
    conflicts.delete(name);
    if (!keepTyped) field(name).value = savedText(name);
  }
  showConflicts();
  form.dispatchEvent(new Event("input"));
}

export function showConflicts() {
  const appears = panel.hidden && hasConflicts();
  for (const input of fields()) input.classList.toggle("conflict", conflicts.has(input.name));
  panel.querySelector("tbody").replaceChildren(...[...conflicts.keys()].map(conflictRow));
  panel.hidden = !hasConflicts();
  if (appears) panel.scrollIntoView({ block: "nearest" });
}

function conflictRow(name) {
  const input = field(name);
  const number = (text) => element("td", { className: "num" }, text || "empty");
  const choices = [button("Keep saved", () => settle([name], false)), button("Keep typed", () => settle([name], true))];
  const actions = element("td", {}, element("div", { className: "buttons" }, ...choices));
  return element("tr", {}, element("th", {}, input.ariaLabel), number(savedText(name)), number(input.value), actions);
}

for (const choice of panel.querySelectorAll("button")) {
  choice.onclick = () => settle([...conflicts.keys()], choice.value === "typed");
}
