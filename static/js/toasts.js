// Good news leaves by itself. A refusal stays until it is dismissed, or the next answer comes.

const SHOWN_MILLISECONDS = 6000;

const toasts = document.getElementById("toasts");

function greet() {
  const fresh = toasts.querySelectorAll(".toast:not(:has(button))");
  if (fresh.length) for (const old of toasts.querySelectorAll(".toast:has(button)")) old.remove();
  for (const toast of fresh) {
    toast.append(document.getElementById("dismiss").content.cloneNode(true));
    toast.querySelector("button").onclick = () => toast.remove();
    if (toast.classList.contains("success")) setTimeout(() => toast.remove(), SHOWN_MILLISECONDS);
  }
}

function tellFailure({ detail: { elt, xhr } }) {
  if (["refresher", "preview"].includes(elt.id)) return;
  const toast = Object.assign(document.createElement("div"), { className: "toast error" });
  toast.textContent = xhr.status === 403 ? toasts.dataset.forbidden : toasts.dataset.failed;
  toasts.append(toast);
}

greet();
new MutationObserver(greet).observe(toasts, { childList: true });
document.addEventListener("htmx:responseError", tellFailure);
document.addEventListener("htmx:sendError", tellFailure);
