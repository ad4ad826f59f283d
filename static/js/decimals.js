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
    // All digits are equally wide; spaces and signs are not.
    columns.get(column).push({ cell, fraction: (match[1] ?? "").replace(/\d/g, "0") });
  }
  return columns.values();
}

const without = (text, characters) => [...characters].reduce((rest, character) => rest.replace(character, ""), text);

for (const table of document.querySelectorAll("table")) {
  for (const numbers of numbersByColumn(table)) {
    const widest = numbers.reduce((all, { fraction }) => all + without(fraction, all), "");
    for (const { cell, fraction } of numbers) {
      if (fraction.length < widest.length) cell.dataset.padding = without(widest, fraction);
    }
  }
}
