// data-shown-when="damaged=yes" shows a field or any other element only while that answer is chosen.
// "kind=ring|star" takes either answer. What has an error stays in sight.
// With data-one-choice, a radio button hides alone and not with its whole field, and stays while it is chosen.
function update(element) {
  const [name, answers] = element.dataset.shownWhen.split("=");
  const form = element.closest("form");
  // A question that this form does not ask has the empty answer.
  const chosen = form.elements[name] ? new FormData(form).getAll(name) : [""];
  const isOneChoice = element.hasAttribute("data-one-choice");
  const block = element.closest(isOneChoice ? "div" : ".field") ?? element;
  const wanted = (isOneChoice && element.checked) || answers.split("|").some((answer) => chosen.includes(answer));
  // Below a list of choices, an indented field would seem to belong to the last of them.
  const answersAbove = form.querySelectorAll(`[name="${name}"]`);
  block.toggleAttribute("data-indented", answersAbove.length === 1 || Boolean(answersAbove[0]?.closest(".inline")));
  block.hidden = !wanted && !block.querySelector(".field-error");
}

function updateAll() {
  document.querySelectorAll("[data-shown-when]").forEach(update);
}

document.addEventListener("change", updateAll);
updateAll();
