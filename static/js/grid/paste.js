// Pastes a block. A table of results goes to the server's reader and its preview, as a file does. Any other block fills
// the cells at once: by its headings where it has them, and otherwise from the cell in focus.
import { save } from "./autosave.js";
import { button, say } from "./bar.js";
import { dissect, parse, turned } from "./block.js";
import { fill } from "./edits.js";
import { isWords, match } from "./headings.js";
import { cellAt, columns, emptyOwnRows, form, headingOf, isInBudget, rows, tableOf } from "./sheet.js";

const EXPANDED = /^U(?![\p{L}_ ])|^U [(/]|[Ee]xpanded|k ?= ?[2-9]/u;
const STANDARD = /^u(?!\p{L})|[Ss]tandard unc|k ?= ?1(?![.,\d])/u;
const SCALED = /%|ppm|10 ?[\^⁻−-]|\d[eE][-−]\d/;
const UNIT = /\(.*\)|\[.*\]|\/.*|\bin .*/u;

export function onPaste(event) {
  const text = event.clipboardData.getData("text/plain");
  const block = parse(text);
  if (block.length === 1 && block[0].length === 1) return;
  event.preventDefault();
  const table = tableOf(event.target);
  const [asCopied, asTurned] = [dissect(block, table), dissect(turned(block), table)];
  paste(asTurned.known > asCopied.known ? asTurned : asCopied, event.target, text);
}

function paste({ numbers, rowLabels, columnLabels }, input, text) {
  if (!numbers.length) return say("news", "Nothing was pasted: the block holds no numbers.");
  const table = tableOf(input);
  const [row, column] = [input.closest("tr").cells[0], input.closest("td") ? headingOf(input) : columns(table)[0]];
  const firstOfGroup = row.closest("tbody").querySelector("th[data-names]");
  const down = rowLabels ? byLabel(rowLabels, rows(table), row, firstOfGroup) : inOrder(numbers, rows(table), row);
  const across = columnLabels ? byLabel(columnLabels, columns(table), column, columns(table)[0]) : inOrder(numbers[0], columns(table), column);
  if (needsReader([...down, ...across], numbers, input)) return preview(text, table);

  const names = nameNewComponents(down, table);
  const placed = numbers.flatMap((texts, r) => texts.map((text, c) => ({ text, places: [down[r], across[c]] })));
  for (const each of placed) each.cell = cellAt(...each.places.map((place) => place.heading));
  const lost = placed.filter(({ text, cell }) => text && !cell);
  if (lost.some(({ places }) => places.some((place) => !place.heading && !place.label))) return overflow(numbers, input, rowLabels || columnLabels);
  const kept = placed.filter(({ cell }) => cell);
  const clash = kept.map(clashOfCoverage).find(Boolean);
  if (clash) return say("news", clash);
  const pairs = [...names, ...kept.map(({ cell, text }) => [cell, text])];
  fill(pairs, `Pasted ${kept.length} cells.${cautions([...down, ...across], lost)}`);
}

// The reader of files knows units, coverage factors and headings in many languages, and its preview shows what it
// assumed. It reads only whole results, so the script keeps a budget, a measurement before cleaning, and a part of the
// table that is headed as the grid is.
function needsReader(places, numbers, input) {
  const labelled = places.filter((place) => place.label);
  const groupOf = (element) => element?.closest("tbody")?.dataset.group ?? "points";
  const isBeyondResults = (place) => groupOf(place.heading) !== "points";
  if (!labelled.length || places.some(isBeyondResults) || !/\.points\./.test(input.name)) return false;

  const namesQuantity = (label) => isWords(label) && !/^\d/.test(label);
  const isOwn = ({ heading, label, isGuess }) => namesQuantity(label) && (!heading || isGuess);
  const fills = (field) => labelled.some(({ heading }) => heading && inputsUnder(heading).every(({ name }) => name.endsWith(field)));
  const hasUnits = numbers.flat().some((cell) => isWords(cell) || /[±(<>]/.test(cell));
  const hasUncertainty = fills(".total") || (fills(".u_a") && fills(".u_b"));
  return labelled.some(isOwn) || (fills(".value") && (hasUncertainty || hasUnits));
}

function inputsUnder(heading) {
  const table = tableOf(heading);
  const isColumn = columns(table).includes(heading);
  return (isColumn ? rows(table).map((row) => cellAt(row, heading)) : columns(table).map((column) => cellAt(heading, column))).filter(Boolean);
}

async function preview(text, table) {
  if (!(await save())) return say("news", "Nothing was pasted, since what you typed before is not saved yet. Paste again once it is.");
  const sender = document.querySelector("#pasted-block");
  const { artefact } = table.dataset;
  sender.action = sender.action.split("?")[0] + (artefact ? `?${new URLSearchParams({ artefact })}` : "");
  sender.elements.pasted.value = text;
  sender.elements.csrfmiddlewaretoken.value = form.elements.csrfmiddlewaretoken.value; // which saving keeps fresh
  sender.submit();
}

function inOrder(items, headings, start) {
  return items.map((_, index) => ({ heading: headings[headings.indexOf(start) + index] }));
}

// An unknown label takes the next free place. In the budget it is a new component, and an unknown point is left out.
function byLabel(labels, headings, focus, from) {
  const places = match(labels, headings, from);
  const noneKnown = places.every((place) => !place.heading);
  let next = noneKnown ? focus : from;
  for (const place of places) {
    const isFree = next && !places.some((other) => other.heading === next);
    const isOtherPoint = /^\d/.test(place.label) || (/\d/.test(place.label) && /\d/.test(next?.dataset.names));
    if (!place.heading && !place.isRepeat && place.label) {
      if (isInBudget(next)) place.isNew = true;
      else if (isFree && !isOtherPoint) Object.assign(place, { heading: next, isGuess: true });
    }
    if (place.heading) next = headings[headings.indexOf(place.heading) + 1];
  }
  return places;
}

function nameNewComponents(down, table) {
  const added = down.filter((place) => place.isNew);
  const empty = emptyOwnRows(table, added.length);
  added.forEach((place, index) => (place.heading = empty[index]));
  return added.filter((place) => place.heading).map((place) => [place.heading.querySelector("input"), place.label]);
}

function clashOfCoverage({ cell, places }) {
  const expanded = "expanded" in form.dataset;
  const label = cell.name.endsWith(".total") && places.find((place) => (expanded ? STANDARD : EXPANDED).test(place.label ?? ""))?.label;
  const [pasted, asked] = expanded ? ["a standard", "an expanded one"] : ["an expanded", "a standard one (k = 1)"];
  return label && `Nothing was pasted: “${label}” is ${pasted} uncertainty, and the table asks for ${asked}.`;
}

function overflow(numbers, input, isLabelled) {
  const size = `${numbers.length} × ${numbers[0].length}`;
  const turn = button("Paste it turned", () => paste({ numbers: turned(numbers) }, input));
  const advice = "Start at its first cell, or copy the headings too.";
  say("news", `Nothing was pasted: a block of ${size} cells does not fit from here. ${advice}`, isLabelled ? "" : turn);
}

function cautions(places, lost) {
  const quoted = (some) => [...new Set(some.map((place) => `“${place.label}”`))].join(", ");
  const nameOf = (heading) => heading.querySelector("span")?.textContent ?? "";
  const unplaced = lost.flatMap((each) => each.places).filter((place) => !place.heading);
  const scaled = places.filter(({ label, heading }) => heading && hasOtherUnit(label ?? "", heading));
  return [
    ...places.filter((place) => place.isGuess).map((place) => ` “${place.label}” went to “${nameOf(place.heading)}”.`),
    lost.length ? ` ${lost.length} had no place here${unplaced.length ? `: ${quoted(unplaced)}` : ""}.` : "",
    scaled.length ? ` Check the unit of ${quoted(scaled)}: the numbers were not scaled.` : "",
  ].join("");
}

function hasOtherUnit(label, heading) {
  const unit = UNIT.exec(label)?.[0].replace(/^(in |[([/ ])+|[)\]]$/g, "");
  return (SCALED.test(label) && !heading.textContent.includes("%")) || Boolean(unit && !heading.textContent.includes(unit));
}
