// Cells that were copied from a spreadsheet, as the marks of a table.

// A cell that holds a tab or a line break comes in quotation marks, with those inside it doubled.
const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/g;

export function cellsOf(copied) {
  const text = copied.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(CELL)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

// Prose that is merely indented with tabs has rows of uneven length, or an empty first column.
export function isTable(rows) {
  const width = rows[0].length;
  return rows.length > 1 && width > 1 && rows.every((row) => row.length === width) && rows.some((row) => row[0]);
}

export function tableMarks(rows) {
  const plain = (cell) => cell.trim().replace(/\s+/g, " ").replace(/[\\|*_`$~^[{]/g, "\\$&");
  const lines = rows.map((row) => row.map(plain));
  lines.splice(1, 0, rows[0].map(() => "---"));
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
