// What is not saved yet, kept in this browser as {name: [the saved text that it replaces, the typed text]}.
import { form } from "./sheet.js";

const firstCell = form.querySelector(".sheet input").name;
const prefix = `kcportal.grid.${form.elements.typist.value}.${location.pathname}.${firstCell}.`;
const ownKey = prefix + Math.random().toString(36).slice(2); // each tab has its own

// False where the browser has no storage, or no room in it.
export function keep(changes) {
  try {
    if (Object.keys(changes).length) localStorage.setItem(ownKey, JSON.stringify(changes));
    else localStorage.removeItem(ownKey);
    return true;
  } catch {
    return false;
  }
}

// Takes over what one earlier tab left. If several did, each visit to the page brings back another.
export function recover() {
  try {
    const key = Object.keys(localStorage).find((each) => each.startsWith(prefix));
    const changes = JSON.parse(localStorage.getItem(key));
    localStorage.removeItem(key);
    return changes ?? {};
  } catch {
    return {};
  }
}
