// Tells a pasted block's headings from its numbers, and finds the grid's rows and columns that they name.
const NUMBER_LIKE = /^([-+−±<>≤≥]? ?[.,]?\d[\d.,'’\s]*([ed] ?[-+−]?\d+|[x×х*·].*)? ?%?|inf(inity|inite)?|yes|no|#.*)$/iu;
// Such as 5.1 ng/g or 1.234(5). A point's label, 500 nm, looks the same.
const QUANTITY = /^[-+−<>≤≥]? ?[.,]?\d/u;

export const isWords = (text) => /\p{L}/u.test(text) && !NUMBER_LIKE.test(text);

// Polarization is polarisation, and & is and.
const respelt = (text) => text.normalize("NFKC").toLowerCase().replaceAll("iz", "is").replaceAll("&", "and");
const plain = (text) => respelt(text).replace(/(\d),(\d)/g, "$1.$2").replace(/(?<!\d)\.|[^\p{L}\p{N}.]/gu, "");
const bare = (text) => plain(text.replace(/\(.*?\)|\[.*?\]|\s\/.*|\/\s*%/g, ""));

function namesOf(heading) {
  return (heading.querySelector("input")?.value ?? heading.dataset.names).split("|").map(plain).filter(Boolean);
}

// 0 is no match. A longer name in common is a better one, and a number must be the same throughout.
function likeness(label, name) {
  if (!label) return 0;
  if (label === name) return 1000;
  if (name.length < 4 || /\d/.test(name)) return 0;
  if (label.startsWith(name)) return 100 + name.length;
  return name.length > 8 && label.includes(name) ? name.length : 0;
}

// The headings that a label names best. A label is the texts of one or more heading cells.
export function candidates(label, headings) {
  for (const text of [label.join(" "), label.at(-1)]) {
    const forms = [plain(text), bare(text)];
    const scores = headings.map((heading) => Math.max(0, ...namesOf(heading).flatMap((name) => forms.map((form) => likeness(form, name)))));
    const best = Math.max(...scores);
    if (best) return headings.filter((heading, index) => scores[index] === best);
  }
  return [];
}

// Whether these texts are headings: most of them are words, or name different ones of the grid's.
export function areHeadings(texts, headings) {
  const filled = texts.filter(Boolean);
  const named = new Set(filled.map((text) => candidates([text], headings)[0]).filter(Boolean));
  const expected = Math.min(filled.length, headings.length);
  const hasNames = filled.some((text) => isWords(text) && candidates([text], headings).length);
  const words = filled.filter((text) => isWords(text) && (hasNames || !QUANTITY.test(text)));
  return words.length > filled.length / 2 || (named.size > 1 && named.size > expected / 2);
}

// Where a name fits several headings, such as Temperature, the block's order decides, starting at `from`.
export function match(labels, headings, from) {
  const taken = new Set();
  let cursor = headings.indexOf(from);
  return labels.map((label) => {
    const named = candidates(label, headings);
    const free = named.filter((heading) => !taken.has(heading));
    const found = free.find((heading) => headings.indexOf(heading) >= cursor) ?? free[0];
    taken.add(found);
    cursor = Math.max(cursor, headings.indexOf(found));
    return { label: label.join(" ").trim(), heading: found, isRepeat: named.length > 0 && !found };
  });
}
