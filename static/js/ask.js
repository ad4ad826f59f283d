// Asks this page's own address for JSON. Status 0 is no connection, and 401 a sign-in that has ended.
const PATIENCE_MS = 20000;

export async function ask(form, body, patience = PATIENCE_MS) {
  // Signing in again changes the token, and only the cookie has the new one.
  const token = /(?:^|; )csrftoken=([^;]+)/.exec(document.cookie)?.[1] ?? form.elements.csrfmiddlewaretoken.value;
  form.elements.csrfmiddlewaretoken.value = token;
  const headers = { Accept: "application/json", "X-CSRFToken": token };
  try {
    const signal = AbortSignal.timeout(patience);
    const response = await fetch(location.href, { method: body ? "POST" : "GET", headers, body, signal });
    return { status: response.redirected ? 401 : response.status, answer: await response.json().catch(() => ({})) };
  } catch {
    return { status: 0, answer: {} };
  }
}
