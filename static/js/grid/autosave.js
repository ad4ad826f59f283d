// Sends changed cells shortly after they are typed, one request at a time, and tries again until they are saved.
import { ask } from "../ask.js";
import { say, showState, signInLink } from "./bar.js";
import { backUp, changes, hasConflicts, merge, noteSaved } from "./draft.js";
import { showReview } from "./remarks.js";
import { form } from "./sheet.js";

const PAUSE_MS = 400;
const RETRY_MS = 3000;
const KEPT = "What you typed is kept in this browser.";

let timer;
let queue = Promise.resolve();
let isFailing = false;
let hasAllTotals = false; // a save brings only those of the tables that it changed

export function saveSoon(delay = PAUSE_MS) {
  backUp();
  if (changes().length && !isFailing) showState("Saving", "neutral");
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

// Resolves to whether everything is saved.
export function save() {
  clearTimeout(timer);
  return (queue = queue.then(sendChanges));
}

// Fetches the totals, and whatever was saved elsewhere.
export function refresh() {
  queue = queue.then(() => exchange([]));
  return save();
}

async function sendChanges() {
  for (let sent = changes(); sent.length; sent = changes()) {
    if (!(await exchange(sent))) return false;
    if (!changes().length) showState("Draft saved", "success");
    if (!hasAllTotals) await exchange([]);
  }
  backUp();
  const label = document.querySelector("#save-state").textContent;
  if (hasConflicts()) showState("Two versions", "warning");
  else if (label) showState("Draft saved", "success");
  return !hasConflicts();
}

async function exchange(sent) {
  const { status, answer } = await request(sent);
  if (!answer.cells) return sent.length > 0 && fail(status, answer);
  isFailing = false;
  say("trouble");
  if (status === 200) noteSaved(sent);
  form.elements.opened.value = answer.opened;
  const merged = merge(answer.cells);
  if (merged) say("news", `${merged} marked ${merged > 1 ? "cells were" : "cell was"} saved in another tab or by a colleague.`);
  showReview(answer);
  if (!sent.length) hasAllTotals = true;
  backUp();
  return true;
}

function request(sent) {
  const { opened, typist } = form.elements;
  return ask(form, sent.length ? new URLSearchParams([["opened", opened.value], ["typist", typist.value], ...sent]) : null);
}

function fail(status, { detail }) {
  const kept = backUp() ? KEPT : "Keep this page open.";
  isFailing = true;
  showState("Not saved", "danger");
  if (status === 401 || (status === 403 && detail)) say("trouble", `Your sign-in has ended. ${kept}`, signInLink());
  else if (status === 400 && detail) say("trouble", `${detail} ${kept}`);
  else if (status === 403 || status === 404) say("trouble", `You can no longer change these results. ${kept}`);
  else say("trouble", `The portal cannot be reached. ${kept} It is saved as soon as the connection is back.`);
  clearTimeout(timer);
  timer = setTimeout(save, RETRY_MS);
  return false;
}
