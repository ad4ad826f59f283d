// The bar below the grid: whether the draft is saved, and one message.
import { element } from "./sheet.js";

const state = document.querySelector("#save-state");
const message = document.querySelector("#grid-message");
const RANKS = ["trouble", "news", "cell"]; // the first that has something to say is shown
const said = {};

export const tag = (label, tone) => element("span", { className: `tag ${tone}` }, label);
export const button = (label, onclick) => element("button", { type: "button", className: "link", onclick }, label);
export const signInLink = () => element("a", { href: message.dataset.signIn, target: "_blank" }, "Sign in again");

export function showState(label, tone) {
  if (state.textContent !== label) state.replaceChildren(tag(label, tone));
}

export function say(rank, ...parts) {
  said[rank] = parts;
  message.replaceChildren(...(RANKS.map((each) => said[each]).find((each) => each?.length) ?? []));
}
