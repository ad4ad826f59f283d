// The buttons, the pasting and the preview of partials/editor.html. Without this, the marks can still be typed.
import { ask } from "../ask.js";
import { cellsOf, isTable, tableMarks } from "./tables.js";

const PAUSE_MS = 500;
const UPLOAD_PATIENCE_MS = 180000;
const TROUBLES = {
  0: "There is no connection. Your text is still here.",
  401: "You are signed out. Sign in in another tab; your text is still here.",
  413: "The file is too large for this site.",
};

function editorIn(root) {
  const box = root.querySelector("textarea");
  const part = (selector) => root.querySelector(selector);
  const choice = (name) => part(`[data-choice=${name}]`);
  const selected = () => box.value.slice(box.selectionStart, box.selectionEnd);

  // Writing marks

  // Replaces the selection, and leaves `words` selected to be typed over.
  function write(before, words = "", after = "") {
    box.focus();
    const start = box.selectionStart;
    // Only execCommand keeps the browser's undo.
    if (!document.execCommand("insertText", false, before + words + after)) {
      box.setRangeText(before + words + after);
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }
    box.setSelectionRange(start + before.length, start + before.length + words.length);
  }

  // A block goes after the line that the caret is in, with an empty line on either side.
  function writeBlock(before, words = "", after = "") {
    const lineEnd = box.value.indexOf("\n", box.selectionEnd);
    let at = lineEnd < 0 ? box.value.length : lineEnd;
    at += /^(\n\n?\|.*)*/.exec(box.value.slice(at))[0].length; // and never between a table and its caption
    box.setSelectionRange(at, at);
    const above = at ? "\n\n".slice(/\n{0,2}$/.exec(box.value.slice(0, at))[0].length) : "";
    const below = "\n\n".slice(/^\n{0,2}/.exec(box.value.slice(at))[0].length);
    write(above + before, words, after + below);
  }

  // A double click selects the space after a word too, and a mark must touch its word.
  function wrap(mark, example, inside = (words) => words) {
    const [, lead, words, trail] = /^(\s*)(.*?)(\s*)$/s.exec(selected());
    write(lead + mark, inside(words || example), mark + trail);
  }

  function beginLines(mark, example) {
    const start = box.value.slice(0, box.selectionStart).lastIndexOf("\n") + 1;
    const end = box.value.indexOf("\n", Math.max(box.selectionEnd - 1, box.selectionStart));
    box.setSelectionRange(start, end < 0 ? box.value.length : end);
    const [first, ...others] = (selected() || example).split("\n");
    write(mark(0), [first, ...others.map((line, index) => mark(index + 1) + line)].join("\n"));
  }

  // Names are lettered, so that nobody takes one for the number that the report gives.
  function unusedName(stem) {
    const elsewhere = [...choice("target").options].map((option) => option.value);
    for (let count = 10; ; count++) {
      const name = `${stem}-${count.toString(36)}`;
      if (!box.value.includes(name) && !elsewhere.includes(name)) return name;
    }
  }

  function writeNote(sign, stem, example) {
    const call = `[${sign}${unusedName(stem)}]`;
    box.selectionStart = box.selectionEnd;
    write(call);
    box.setSelectionRange(box.value.length, box.value.length);
    writeBlock(`${call}: `, example);
  }

  const writeTable = (rows) => writeBlock("Table: ", "Caption", ` {#${unusedName("table")}}\n\n${tableMarks(rows)}`);
  const withoutSpaces = (words) => words.replaceAll(" ", "\\ ");

  function liveNumber() {
    const quantity = choice("quantity").selectedOptions[0];
    let name = quantity.value;
    if (quantity.dataset.of === "result") name += ` of ${choice("lab").value}`;
    if (quantity.dataset.of !== "comparison" && choice("measurand").length > 1) name += ` at ${choice("measurand").value}`;
    return `{{${name.replace(/[\\{}]/g, "\\$&")}}}`;
  }

  const marks = {
    bold: () => wrap("**", "bold"),
    italic: () => wrap("*", "italic"),
    subscript: () => wrap("~", "2", withoutSpaces),
    superscript: () => wrap("^", "2", withoutSpaces),
    formula: () => wrap("$", "u_i"),
    heading: () => beginLines(() => "# ", "Heading"),
    list: () => beginLines(() => "- ", "Item"),
    numbered: () => beginLines((index) => `${index + 1}. `, "Item"),
    table: () => writeTable([["Heading", "Heading"], ["Row", "1.0"], ["Row", "2.0"]]),
    equation: () => writeBlock("$$", "y = \\frac{a}{b}", `$$ {#${unusedName("equation")}}`),
    footnote: () => writeNote("^", "note", "The footnote."),
    source: () => writeNote("@", "source", "Authors, title, journal, year."),
    reference: () => choice("target").value && write(`[@${choice("target").value}]`),
    number: () => write(liveNumber()),
  };

  // The menus

  function updateMenus() {
    const named = [...box.value.matchAll(/\{#([^\s{}]+)\}|^\[@([^\s\]]+)\]:/gm)].map((found) => found[1] ?? found[2]);
    part("[data-here]").replaceChildren(...named.map((name) => new Option(name)));
  }

  function updateChoices() {
    const of = choice("quantity")?.selectedOptions[0].dataset.of;
    if (!of) return;
    choice("lab").parentElement.hidden = of !== "result";
    choice("measurand").parentElement.hidden = of === "comparison" || choice("measurand").length < 2;
  }

  function showPanel(name) {
    updateMenus();
    updateChoices();
    for (const button of root.querySelectorAll("[data-panel]")) {
      const panel = part(`[data-panel-of=${button.dataset.panel}]`);
      panel.hidden = button.dataset.panel !== name || !panel.hidden;
      button.setAttribute("aria-expanded", String(!panel.hidden));
      if (!panel.hidden) panel.querySelector("select").focus();
    }
  }

  // Asking the portal

  function tell(place, tone, lead, sentences = []) {
    const notice = Object.assign(document.createElement("div"), { className: `notice ${tone}`, textContent: lead });
    if (sentences.length) {
      const list = notice.appendChild(document.createElement("ul"));
      for (const sentence of sentences) list.appendChild(document.createElement("li")).textContent = sentence;
    }
    place.replaceChildren(...(lead || sentences.length ? [notice] : []));
  }

  const troubleWith = (status) => TROUBLES[status] ?? "The portal could not do this. Your text is still here.";

  function question(what) {
    const body = new FormData();
    for (const name of ["title", "place", "section", "typist"]) {
      if (box.form.elements[name]) body.set(name, box.form.elements[name].value);
    }
    body.set("editor", what);
    return body;
  }

  async function upload(kind, file) {
    const told = part("[data-told]");
    tell(told, "", `Adding ${file.name}…`);
    const body = question(kind);
    body.set("file", file);
    const { status, answer } = await ask(box.form, body, UPLOAD_PATIENCE_MS);
    if (status !== 200) return tell(told, "danger", answer.problems?.join(" ") ?? troubleWith(status));
    if (answer.picture) {
      writeBlock("![", "Caption", `](${answer.picture}) {#${unusedName("figure")}}`);
      return tell(told, "", "");
    }
    writeBlock(answer.text);
    if (answer.losses.length) tell(told, "warning", `${file.name} is added, but not all could be carried over:`, answer.losses);
    else tell(told, "success", `${file.name} is added. Read it through in the preview.`);
  }

  // One preview is asked for at a time, so a slow answer never replaces a newer one.
  let timer;
  let queue = Promise.resolve();
  let previewed;

  async function preview() {
    const body = question("preview");
    body.set("text", box.value);
    const asked = JSON.stringify([...body]);
    if (asked === previewed) return;
    const { status, answer } = await ask(box.form, body);
    if (status !== 200) return tell(part("[data-problems]"), "warning", troubleWith(status));
    previewed = asked;
    part("[data-preview]").innerHTML = answer.html; // written and escaped by the portal
    tell(part("[data-problems]"), "warning", "", answer.problems);
  }

  function previewSoon(delay) {
    clearTimeout(timer);
    timer = setTimeout(() => (queue = queue.then(preview)), delay);
  }

  root.addEventListener("click", (event) => {
    if (event.target.closest("[data-preview] a")) event.preventDefault();
    const { mark, panel, upload: kind } = event.target.closest("button")?.dataset ?? {};
    if (mark || panel) showPanel(panel);
    if (mark) marks[mark]();
    if (kind) part(`[data-file=${kind}]`).click();
  });
  root.addEventListener("change", ({ target }) => {
    updateChoices();
    if (!target.dataset.file || !target.files.length) return;
    upload(target.dataset.file, target.files[0]);
    target.value = "";
  });
  box.addEventListener("paste", (event) => {
    // A spreadsheet also offers a picture of the cells, so their text is looked at first.
    const text = event.clipboardData.getData("text/plain");
    const rows = cellsOf(text);
    const [file] = event.clipboardData.files;
    if (isTable(rows)) writeTable(rows);
    else if (!text && file?.type.startsWith("image/")) upload("picture", file);
    else return;
    event.preventDefault();
  });
  box.form.addEventListener("input", () => previewSoon(PAUSE_MS));

  part(".editor-tools").hidden = false;
  part(".editor-preview").hidden = false;
  if (box.value) previewSoon(0);
}

document.querySelectorAll(".editor").forEach(editorIn);
