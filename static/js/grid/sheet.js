// The grid's cells as rows and columns. Rows of computed totals take no part.
const BUDGET_ROW = /\.budget\.(\d+)\./;
const MOST_COMPONENTS = 100;

export const form = document.querySelector("#grid");
export const table = form.querySelector(".sheet");

const headings = [...table.tHead.rows].at(-1).cells;
export const columns = () => [...headings].filter((cell) => "names" in cell.dataset);
export const rows = () => [...table.querySelectorAll("tbody th[data-names]")];
export const headingOf = (input) => headings[input.closest("td, th").cellIndex];
export const cellAt = (row, column) => row?.parentElement.cells[column?.cellIndex]?.querySelector("input");
export const fields = () => [...form.querySelectorAll(".sheet input, select")];
export const isInBudget = (row) => row?.closest("tbody")?.dataset.group === "budget";

const lastOwnRow = () => [...table.querySelectorAll("tr.own")].at(-1);
export const isEmpty = (row) => [...row.querySelectorAll("input")].every((input) => !input.value);

function addOwnRow() {
  const last = lastOwnRow();
  const index = last ? Number(BUDGET_ROW.exec(last.querySelector("input").name)[1]) + 1 : Infinity;
  if (index >= MOST_COMPONENTS) return false;
  const row = last.cloneNode(true);
  for (const input of row.querySelectorAll("input")) {
    input.id = input.name = input.name.replace(BUDGET_ROW, `.budget.${index}.`);
    input.value = input.defaultValue = input.className = "";
    input.removeAttribute("aria-invalid");
  }
  last.after(row);
  return true;
}

// There is always an empty row to add a component in.
export function keepSpareRow() {
  const last = lastOwnRow();
  if (last && !isEmpty(last)) addOwnRow();
}

// Makes `count` empty rows at the end of the budget, as far as it may grow, and gives their headings.
export function emptyOwnRows(count) {
  const empty = () => [...table.querySelectorAll("tr.own")].filter(isEmpty);
  while (empty().length < count && addOwnRow());
  return empty().map((row) => row.cells[0]);
}

// A row of the budget that was added elsewhere is added here too.
export function field(name) {
  while (!document.getElementById(name) && BUDGET_ROW.test(name) && addOwnRow());
  return document.getElementById(name);
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
