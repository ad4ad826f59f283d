// The account menu closes on Escape, and when the click or the focus goes elsewhere.
const menu = document.querySelector(".account-menu");

for (const type of ["click", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    if (menu && !menu.contains(target)) menu.open = false;
  });
}

menu?.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  menu.open = false;
  menu.querySelector("summary").focus();
});
