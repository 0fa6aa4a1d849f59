// A click deals at the price that the dealer saw. One that lands just as the price changes is refused, and says so.

import { tell } from "./toasts.js";

const REACTION_MILLISECONDS = 350;

const shown = new Map();
let pressed;

function notePrices() {
  for (const button of document.querySelectorAll("[data-deal]")) {
    const last = shown.get(button.dataset.key);
    if (last?.price === button.dataset.deal) continue;
    shown.set(button.dataset.key, { price: button.dataset.deal, since: last ? performance.now() : -Infinity });
    if (last) button.classList.add("moved");
  }
}

const refuse = () => tell("warning", document.getElementById("toasts").dataset.moved);

notePrices();
document.addEventListener("htmx:afterSwap", notePrices);

document.addEventListener("htmx:confirm", (event) => {
  const { deal, key } = event.detail.elt.dataset;
  if (deal && performance.now() - shown.get(key).since < REACTION_MILLISECONDS) {
    event.preventDefault();
    refuse();
  }
});

// If the button is drawn anew between the press and the release, the browser sends no click to either.
document.addEventListener("pointerdown", ({ target, button }) => (pressed = button === 0 && target.closest("[data-deal]")));
document.addEventListener("pointerup", ({ target }) => {
  const released = target.closest("[data-deal]");
  if (pressed && !pressed.isConnected) {
    if (released?.getAttribute("hx-post") === pressed.getAttribute("hx-post")) released.click();
    else refuse();
  }
  pressed = undefined;
});
