// The grid of tables A.2 and A.3. Without this script it is a plain form.
import { refresh, save, saveSoon } from "./autosave.js";
import { say } from "./bar.js";
import { backUp, changes, hasConflicts, restore, showConflicts } from "./draft.js";
import { fill, forget } from "./edits.js";
import { onKey } from "./keys.js";
import { onPaste } from "./paste.js";
import { emptyTotals, explain } from "./remarks.js";
import { form, headingOf, keepSpareRow, tables } from "./sheet.js";

function onFocus({ target }) {
  form.querySelector(".current")?.classList.remove("current");
  headingOf(target).classList.add("current");
  target.select();
  target.scrollIntoView({ block: "nearest", inline: "nearest" }); // out from under the headings and the bar
  if (target.matches("[aria-invalid], .doubtful")) say("news");
  explain();
}

for (const table of tables) {
  table.addEventListener("keydown", onKey);
  table.addEventListener("paste", onPaste);
  table.addEventListener("focusin", onFocus);
  table.addEventListener("input", () => {
    forget();
    keepSpareRow();
  });

  const frame = table.parentElement;
  const sizes = new ResizeObserver(() => requestAnimationFrame(() => frame.classList.toggle("fits", table.offsetWidth <= frame.clientWidth)));
  sizes.observe(table);
  sizes.observe(frame);
}

async function leaveFor(address) {
  if (await save()) location.assign(address);
  else if (hasConflicts()) document.querySelector("#conflicts").focus();
}

function saveAsTyped() {
  form.querySelector("[name=stay]").hidden = true;
  form.addEventListener("input", () => {
    if (hasConflicts()) showConflicts();
    saveSoon();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    leaveFor(form.dataset.next);
  });
  // The answer on cleaning changes which rows there are.
  form.addEventListener("change", async ({ target }) => target.matches("select") && (await save()) && location.reload());
  document.querySelector("#fill-totals").onclick = () => fill(emptyTotals(), "Filled in the totals that the components give.");
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='/']:not([target])");
    if (!link || event.ctrlKey || event.metaKey || !changes().length) return;
    event.preventDefault();
    save().then(() => location.assign(link.href));
  });
  document.addEventListener("visibilitychange", save);
  addEventListener("online", save);
  addEventListener("beforeunload", (event) => backUp() || event.preventDefault());

  const restored = restore();
  if (restored) say("news", `Brought back ${restored} marked ${restored > 1 ? "cells" : "cell"} that had not been saved.`);
  backUp();
  refresh().then(() => form.toggleAttribute("data-ready", true));
}

// A page that came back refused holds text that is not the saved one, so it stays a plain form.
if (!("refused" in form.dataset)) saveAsTyped();
