// A dealer's ticket, from the keyboard and from the strip of central prices.

const field = (name) => document.getElementById("ticket")?.elements[name];
const size = () => field("value") ?? field("lots"); // a REPO is most often dealt by its value
const reckon = () => document.getElementById("preview") && htmx.trigger("#preview", "reckon");

document.addEventListener("click", (event) => {
  const quote = event.target.closest("[data-instrument]");
  if (!quote || !field("instrument")) return;
  field("instrument").value = quote.dataset.instrument;
  if (field("price") && quote.dataset.price) field("price").value = quote.dataset.price;
  if (quote.dataset.side) field("side").value = quote.dataset.side;
  size().focus();
  reckon();
});

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("input, select");
  if (event.code === "KeyN" && !isTyping && !(event.ctrlKey || event.metaKey || event.altKey) && field("instrument")) {
    event.preventDefault();
    (field("instrument").type === "hidden" ? size() : field("instrument")).focus();
  }
  // Browsers differ on whether Enter in a list sends its form.
  if (event.key === "Enter" && event.target.matches("#ticket select")) {
    event.preventDefault();
    event.target.form.requestSubmit();
  }
});

// An account that is kept for one client brings that client's code.
const clientBeside = (target) => target.name === "trade_account" && target.closest("#ticket, #accept-on")?.querySelector("[name=client]");

document.addEventListener("input", ({ target }) => {
  const client = clientBeside(target);
  if (client) client.value = new Map(Object.entries(JSON.parse(document.getElementById("only-clients").text))).get(target.value) ?? "";
});

document.addEventListener("chosen", ({ target, detail }) => {
  const client = clientBeside(target);
  if (!client || client.value || !detail.client) return;
  client.value = detail.client;
  client.dispatchEvent(new Event("input", { bubbles: true }));
});

// A reference is for one trade. After a refusal it stays.
document.addEventListener("htmx:beforeOnLoad", ({ detail: { elt, xhr } }) => {
  if (elt.matches("[hx-include='#accept-on']") && xhr.responseText.includes('class="toast success"')) {
    document.getElementById("accept_reference").value = "";
  }
});

document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.id !== "ticket") return;
  (target.querySelector("[aria-invalid=true]") ?? size()).focus({ preventScroll: true });
  reckon();
});
