// Saves form A.1 as it is typed. Until that succeeds this browser keeps a copy. The diagram goes with the button.
import { ask } from "./ask.js";

const PAUSE_MS = 600;
const RETRY_MS = 3000;

const form = document.querySelector("form.facility");
const { opened, typist, diagram } = form.elements;
const fields = [...form.querySelectorAll("textarea, input[type=text], [name=unchanged], [name=has_marks]")];
const asked = [...form.querySelectorAll("[name=asked]")].map((field) => field.value);
const key = `kcportal.facility.${typist.value}.${location.pathname}`;

const textOf = (field, checked, value) => (field.type === "checkbox" ? (field[checked] ? "on" : "") : field[value]);
const textsOf = (...properties) => JSON.stringify(fields.map((field) => [field.name, textOf(field, ...properties)]));
const typed = () => textsOf("checked", "value");

let saved = textsOf("defaultChecked", "defaultValue"); // Someone may have typed before this script arrived.
let timer;
let queue = Promise.resolve();
let isSubmitting = false;

function show(state) {
  for (const each of form.querySelectorAll("[data-state]")) each.hidden = each.dataset.state !== state;
}

function backUp() {
  try {
    if (typed() === saved) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify({ opened: opened.value, asked, texts: typed() }));
  } catch {
    // With no storage, the warning on leaving is all that protects the text.
  }
}

// Answers are numbered, and an amendment may have reordered the questions since the copy was made.
function nameInCopy(name, copy) {
  const [, number] = name.match(/^answer_(\d+)$/) ?? [];
  return number && copy.asked ? `answer_${copy.asked.indexOf(asked[number])}` : name;
}

// The copy brings its own starting point, so the portal refuses it if a colleague has saved since.
function restore() {
  try {
    const copy = JSON.parse(localStorage.getItem(key));
    if (!copy) return;
    const texts = new Map(JSON.parse(copy.texts));
    for (const field of fields) {
      const text = texts.get(nameInCopy(field.name, copy));
      if (text === undefined) continue;
      if (field.type === "checkbox") field.checked = Boolean(text);
      else field.value = text;
    }
    if (typed() !== saved) opened.value = copy.opened;
  } catch {
    // No storage, and so no copy.
  }
}

async function send() {
  const texts = typed();
  if (texts === saved) return backUp();
  const body = new URLSearchParams([["opened", opened.value], ["typist", typist.value], ...JSON.parse(texts)]);
  for (const question of asked) body.append("asked", question);
  const { status, answer } = await ask(form, body);
  if (answer.opened) [opened.value, saved] = [answer.opened, texts];
  else if (status !== 409) saveSoon(RETRY_MS);
  backUp();
  if (answer.opened) show(typed() === saved ? "saved" : "saving");
  else if (status === 403 && answer.detail) show("signed-out"); // Any other 403 means that the right has gone.
  else show({ 0: "offline", 401: "signed-out", 409: "stale" }[status] ?? "refused");
}

function save() {
  clearTimeout(timer);
  return (queue = queue.then(send));
}

function saveSoon(delay) {
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

function saveAsTyped() {
  form.removeAttribute("data-warn-unsaved");
  form.addEventListener("input", () => {
    backUp();
    if (typed() !== saved && !form.querySelector(".trouble:not([hidden])")) show("saving");
    saveSoon(PAUSE_MS);
  });
  form.addEventListener("submit", (event) => {
    if (isSubmitting) return;
    event.preventDefault();
    save().then(() => {
      isSubmitting = true;
      setTimeout(() => form.requestSubmit()); // A form cannot be sent from within its own submit event.
    });
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='/']:not([target])");
    if (!link || event.ctrlKey || event.metaKey || typed() === saved) return;
    event.preventDefault();
    save().then(() => location.assign(link.href));
  });
  addEventListener("pageshow", () => (isSubmitting = false));
  addEventListener("beforeunload", (event) => {
    if (!isSubmitting && (typed() !== saved || diagram.value)) event.preventDefault();
  });
  restore();
  save();
}

// A page that shows two versions holds the copy's text already, and waits for a choice.
if ("both" in form.dataset) backUp();
else saveAsTyped();
