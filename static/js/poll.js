// Keeps an element with an id and data-poll up to date from the page's own address.
// When the view redirects, or no longer marks the element, the work has ended and the page is loaded again.
const FIRST_WAIT_MS = 400;
const LONGEST_WAIT_MS = 3000;

async function refresh(element) {
  const response = await fetch(location.href, { redirect: "manual" });
  if (response.status >= 500) return true;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById(element.id);
  if (!fresh?.hasAttribute("data-poll")) return false;
  if (fresh.innerHTML !== element.innerHTML) element.replaceChildren(...fresh.childNodes);
  return true;
}

function poll(element, wait) {
  setTimeout(async () => {
    const running = await refresh(element).catch(() => true); // The connection may come back.
    if (running) poll(element, Math.min(wait * 1.25, LONGEST_WAIT_MS));
    else location.reload();
  }, wait);
}

for (const element of document.querySelectorAll("[data-poll]")) poll(element, FIRST_WAIT_MS);
