// Focuses the error summary, sends a form only once, and warns before typed text is left behind.
const RESEND_AFTER_MS = 5000; // A form that answers with a download never leaves the page.

const summary = document.querySelector(".error-summary");
summary?.focus();

const unsaved = new Set();
const refused = summary?.closest("form[data-warn-unsaved]");
if (refused) unsaved.add(refused);

document.addEventListener("input", ({ target }) => {
  if (target.form?.matches("[data-warn-unsaved]")) unsaved.add(target.form);
});

addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});

addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented) return;
  if (form.hasAttribute("data-sending")) return event.preventDefault();
  unsaved.delete(form);
  form.toggleAttribute("data-sending", true);
  setTimeout(() => form.removeAttribute("data-sending"), RESEND_AFTER_MS);
});
