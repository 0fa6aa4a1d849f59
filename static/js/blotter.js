// Two-way quoting from the keyboard.

const rows = () => [...document.querySelectorAll(".request:has(input)")];

document.addEventListener("keydown", (event) => {
  const row = event.target.closest(".request");
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.code === "KeyQ" && !event.target.matches("input, select")) {
    rows()[0]?.elements.bid.focus();
  } else if (row && event.key === "Escape") {
    row.querySelector("[data-withdraw]").click();
  } else if (row && ["PageUp", "PageDown"].includes(event.key)) {
    rows()[rows().indexOf(row) + (event.key === "PageUp" ? -1 : 1)]?.elements.bid.focus();
  } else if (row && event.target.matches("input") && ["ArrowUp", "ArrowDown"].includes(event.key)) {
    step(event.target, row.dataset.tick, (event.key === "ArrowUp" ? 1 : -1) * (event.shiftKey ? 10 : 1));
  } else return;
  event.preventDefault();
});

/** An empty field starts from the best price, or the central one. It counts in whole ticks, so no float is sent. */
function step(field, tick, steps) {
  const places = tick.split(".")[1]?.length ?? 0;
  const units = (text) => Math.round(Number(text.replace(/\s/g, "").replace(",", ".")) * 10 ** places);
  const moved = (Math.round(units(field.value || field.dataset.start) / units(tick)) + steps) * units(tick);
  if (Number.isSafeInteger(moved)) field.value = (moved / 10 ** places).toFixed(places);
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-withdraw]")) for (const field of target.closest(".request").querySelectorAll("input")) field.value = "";
});

// The server asks before a price far from the market.
document.addEventListener("ask", ({ detail: { question, auction } }) => {
  const row = document.getElementById(`request-${auction}`);
  if (row && confirm(question)) htmx.ajax("POST", row.getAttribute("hx-post"), { source: row, values: { sure: "on" }, swap: "none" });
});
