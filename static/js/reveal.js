// data-shown-when="damaged=yes" shows a field or any other element only while that answer is chosen.
// "kind=ring|star" takes either answer. What has an error stays in sight.
function update(element) {
  const [name, answers] = element.dataset.shownWhen.split("=");
  const chosen = new FormData(element.closest("form")).getAll(name);
  const block = element.closest(".field") ?? element;
  const wanted = answers.split("|").some((answer) => chosen.includes(answer));
  block.toggleAttribute("data-revealed", true);
  block.hidden = !wanted && !block.querySelector(".field-error");
}

function updateAll() {
  document.querySelectorAll("[data-shown-when]").forEach(update);
}

document.addEventListener("change", updateAll);
updateAll();
