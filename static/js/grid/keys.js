// Arrow keys and Enter, as in a spreadsheet.
import { fill, undo } from "./edits.js";
import { cellAt, columns, headingOf, rows, tableOf, tables } from "./sheet.js";

const across = (input) => [...input.closest("tr").querySelectorAll("input")];
const down = (heading) => rows(tableOf(heading)).map((row) => cellAt(row, heading)).filter(Boolean);
const beside = (line, input, step) => line[line.indexOf(input) + step];

// Left and right leave a cell from its ends, or at once while all of it is selected.
function isLeaving({ selectionStart: start, selectionEnd: end, value }, step) {
  return (start === 0 && end === value.length) || (start === end && start === (step < 0 ? 0 : value.length));
}

function neighbour(input, { key, shiftKey }) {
  const step = key === "ArrowUp" || key === "ArrowLeft" || shiftKey ? -1 : 1;
  if (key === "Enter" && input.closest("th")) return beside(across(input), input, 1);
  if (key === "Enter") return beside(tables.flatMap(columns).flatMap(down), input, step) ?? input;
  if (shiftKey) return null;
  if (key === "ArrowUp" || key === "ArrowDown") return beside(down(headingOf(input)), input, step) ?? input;
  if (key === "ArrowLeft" || key === "ArrowRight") return isLeaving(input, step) && beside(across(input), input, step);
  return null;
}

function repeat(input) {
  const isCorrelation = (cell) => cell.name.endsWith(".rho");
  const goesDown = tableOf(input).matches(".tall") || isCorrelation(input);
  const line = goesDown ? down(headingOf(input)) : across(input).filter((cell) => !isCorrelation(cell));
  const named = (cell) => cell.closest("tr").querySelector("th input")?.value !== "";
  const following = line.slice(line.indexOf(input) + 1).filter((cell) => !goesDown || named(cell));
  fill(following.map((cell) => [cell, input.value]), `Repeated in ${following.length} more cells.`);
}

export function onKey(event) {
  const input = event.target;
  if (event.isComposing || event.altKey) return;
  if (event.ctrlKey || event.metaKey) {
    const repeats = event.key === "Enter" && input.closest("td");
    if (repeats) repeat(input);
    if (repeats || (event.key === "z" && undo())) event.preventDefault();
    return;
  }
  const next = neighbour(input, event);
  if (!next) return;
  event.preventDefault();
  next.focus({ preventScroll: true });
  next.select();
}
