// A button with data-copy copies the text of the element before it.
document.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-copy]");
  if (!button) return;
  const source = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = "Copied";
  } catch {
    // Browsers offer no clipboard to a site without HTTPS.
    getSelection().selectAllChildren(source);
    button.textContent = "Press Ctrl+C";
  }
});
