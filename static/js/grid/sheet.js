// The cells of the page's tables, as rows and columns. Rows of computed totals take no part.
const BUDGET_ROW = /\.budget\.(\d+)\./;
const MOST_COMPONENTS = 100;

export const form = document.querySelector("#grid");
export const tables = [...form.querySelectorAll(".sheet")];

export const tableOf = (element) => element.closest(".sheet");
const headings = (table) => [...table.tHead.rows].at(-1).cells;
export const columns = (table) => [...headings(table)].filter((cell) => "names" in cell.dataset);
export const rows = (table) => [...table.querySelectorAll("tbody th[data-names]")];
export const headingOf = (input) => headings(tableOf(input))[input.closest("td, th").cellIndex];
export const cellAt = (row, column) => row?.parentElement.cells[column?.cellIndex]?.querySelector("input");
export const fields = () => [...form.querySelectorAll(".sheet input, select")];
export const isInBudget = (row) => row?.closest("tbody")?.dataset.group === "budget";

const lastOwnRow = (table) => [...table.querySelectorAll("tr.own")].at(-1);
export const isEmpty = (row) => [...row.querySelectorAll("input")].every((input) => !input.value);

function addOwnRow(table) {
  const last = lastOwnRow(table);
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
  for (const table of tables) {
    const last = lastOwnRow(table);
    if (last && !isEmpty(last)) addOwnRow(table);
  }
}

// Makes `count` empty rows at the end of the budget, as far as it may grow, and gives their headings.
export function emptyOwnRows(table, count) {
  const empty = () => [...table.querySelectorAll("tr.own")].filter(isEmpty);
  while (empty().length < count && addOwnRow(table));
  return empty().map((row) => row.cells[0]);
}

// A row of the budget that was added elsewhere is added here too.
export function field(name) {
  if (!document.getElementById(name) && BUDGET_ROW.test(name)) {
    const [artefact] = name.split(BUDGET_ROW);
    const table = tableOf(fields().find((input) => input.name.startsWith(`${artefact}.budget.`)) ?? form);
    while (table && !document.getElementById(name) && addOwnRow(table));
  }
  return document.getElementById(name);
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
