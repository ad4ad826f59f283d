// Tells the user when a script fails, since a page would otherwise just do nothing.
// It is loaded first and by itself, so that it also hears of a script that cannot be loaded or started.
function showFailure(cause) {
  const notice = document.querySelector("#script-error") ?? document.createElement("p");
  Object.assign(notice, { id: "script-error", className: "notice error", role: "alert" });
  notice.textContent = `This page has a fault, so your last step may not have worked. Check it, and tell the site's administrator: ${cause}`;
  document.querySelector(".page-body").prepend(notice);
  notice.scrollIntoView({ block: "nearest" });
}

addEventListener("unhandledrejection", ({ reason }) => showFailure(String(reason)));
addEventListener("error", ({ target, message }) => {
  if (message) showFailure(message);
  else if (target instanceof HTMLScriptElement) showFailure(`${target.src} could not be loaded`);
}, true);
