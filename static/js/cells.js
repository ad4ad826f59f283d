// A table of boxes: a pasted block fills it from the box that has the focus, and one tick chooses every row.
const table = document.querySelector("table.cells");

table?.addEventListener("paste", (event) => {
  const start = event.target.closest("td");
  const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
  if (!start || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const rows = [...table.rows].slice(start.parentElement.rowIndex).filter((row) => row.querySelector("input"));
  text.split(/\r?\n/).forEach((line, down) => {
    const row = rows[down];
    line.split("\t").forEach((value, across) => {
      const box = row?.cells[start.cellIndex + across]?.querySelector("input[type=text]");
      if (box) box.value = value.trim();
    });
  });
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
});

table?.querySelector("[data-all-rows]")?.addEventListener("change", ({ target }) => {
  for (const row of table.querySelectorAll("[data-row]")) row.checked = target.checked;
});
