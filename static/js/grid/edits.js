// Changes to many cells at once, which one step undoes.
import { button, say } from "./bar.js";
import { form, keepSpareRow } from "./sheet.js";

let earlier = null;

export function fill(pairs, news) {
  const before = pairs.map(([input]) => [input, input.value]);
  write(pairs);
  earlier = before;
  say("news", news, button("Undo", undo));
}

export function undo() {
  if (!earlier) return false;
  write(earlier.reverse());
  forget();
  return true;
}

export function forget() {
  earlier = null;
  say("news");
  for (const input of form.querySelectorAll(".changed")) input.classList.remove("changed");
}

function write(pairs) {
  forget();
  for (const [input, text] of pairs) {
    input.value = text;
    input.classList.add("changed");
  }
  keepSpareRow();
  form.dispatchEvent(new Event("input"));
}
