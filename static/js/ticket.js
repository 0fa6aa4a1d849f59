// The desk's ticket, from the keyboard and from the strip of central prices.

const field = (name) => document.getElementById("ticket")?.elements[name];

document.addEventListener("click", (event) => {
  const quote = event.target.closest("[data-instrument]");
  if (!quote || !field("instrument")) return;
  field("instrument").value = quote.dataset.instrument;
  field("price").value = quote.dataset.price;
  field("lots").focus();
  htmx.trigger("#preview", "reckon");
});

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("input, select");
  if (event.code === "KeyN" && !isTyping && !(event.ctrlKey || event.metaKey || event.altKey) && field("instrument")) {
    event.preventDefault();
    field("instrument").focus();
  }
  // Browsers differ on whether Enter in a list sends its form.
  if (event.key === "Enter" && event.target.matches("#ticket select")) {
    event.preventDefault();
    event.target.form.requestSubmit();
  }
});

document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.id === "ticket") (target.querySelector("[aria-invalid=true]") ?? field("lots")).focus({ preventScroll: true });
});
