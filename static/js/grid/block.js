// A block of cells from the clipboard, as spreadsheets and word processors put it there.
import { areHeadings, candidates, isWords } from "./headings.js";
import { columns, rows } from "./sheet.js";

const CELL = /("(?:[^"]|"")*"|[^\t\n]*)(\t|\n|$)/g;

export function parse(text) {
  const block = [[]];
  for (const [, cell, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(CELL)) {
    block.at(-1).push(cell.replace(/^"([^]*)"$/, (_, inner) => inner.replaceAll('""', '"')).replace(/\s+/g, " ").trim());
    if (end === "\n") block.push([]);
    if (!end) break;
  }
  const width = Math.max(...block.map((row) => row.length));
  return block.map((row) => [...row, ...Array(width - row.length).fill("")]);
}

export const turned = (block) => block[0].map((_, column) => block.map((row) => row[column]));

// Parts a block into numbers, a label for each row and one for each column. Labels that it lacks are null.
export function dissect(block, table) {
  const body = block.length > 1 ? block.slice(1) : block;
  const isLabels = (column) => areHeadings(body.map((row) => row[column]), rows(table));
  let depth = 0;
  while (depth < block[0].length - 1 && (isLabels(depth) || isFirstNumbered(block, depth, table))) depth++;
  const isHeader = (row) => block.length > 1 && areHeadings(row.slice(depth), columns(table));
  const header = block.find(isHeader);
  const below = header && !depth ? block.slice(block.indexOf(header)) : block;
  const data = below.filter((row) => !isHeader(row) && (!depth || row.slice(depth).some(Boolean)));
  const rowLabels = depth ? data.map((row) => row.slice(0, depth)) : null;
  const columnLabels = header ? header.slice(depth).map((text) => [text]) : null;
  const known = countKnown(rowLabels, rows(table)) + countKnown(columnLabels, columns(table));
  return { numbers: data.map((row) => row.slice(depth)), rowLabels, columnLabels, known };
}

// Two rows headed only by numbers, such as 500 and 600, are too few to tell without the first.
function isFirstNumbered(block, column, table) {
  return !isWords(block[0][column]) && areHeadings(block.map((row) => row[column]), rows(table));
}

const countKnown = (labels, headings) => (labels ?? []).filter((label) => candidates(label, headings).length).length;
