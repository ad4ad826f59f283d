// Aligns each column's td.num cells on the decimal mark, with invisible padding that is not copied.
const NUMBER = /^[-+−±]?\d[\d\s]*?([.,]\d.*)?$/;

function numbersByColumn(table) {
  const columns = new Map();
  for (const cell of table.querySelectorAll("td.num")) {
    const match = NUMBER.exec(cell.textContent.trim());
    if (!match) continue;
    // Counted from the right, because row headings on the left may span rows.
    const column = cell.parentElement.cells.length - cell.cellIndex;
    if (!columns.has(column)) columns.set(column, []);
    columns.get(column).push({ cell, fraction: match[1] ?? "" });
  }
  return columns.values();
}

for (const table of document.querySelectorAll("table")) {
  for (const numbers of numbersByColumn(table)) {
    const longest = numbers.reduce((best, { fraction }) => (fraction.length > best.length ? fraction : best), "");
    for (const { cell, fraction } of numbers) {
      if (fraction.length < longest.length) cell.dataset.padding = longest.slice(fraction.length);
    }
  }
}
