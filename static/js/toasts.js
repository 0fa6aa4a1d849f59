// Good news leaves by itself. A refusal stays until it is dismissed, or newer ones push it out.

const SHOWN_MILLISECONDS = 6000;
const GUARD_MILLISECONDS = 900;

const toasts = document.getElementById("toasts");

function greet() {
  const fresh = toasts.querySelectorAll(".toast:not(:has(button))");
  if (fresh.length) for (const old of [...toasts.querySelectorAll(".toast:has(button):not(.gone)")].slice(0, -1)) dismiss(old);
  for (const toast of fresh) {
    toast.append(document.getElementById("dismiss").content.cloneNode(true));
    toast.querySelector("button").onclick = () => dismiss(toast);
    if (toast.classList.contains("success")) setTimeout(() => dismiss(toast), SHOWN_MILLISECONDS);
  }
}

// Unseen, it goes on catching clicks for a moment: a button that deals may lie under it.
function dismiss(toast) {
  toast.classList.add("gone");
  setTimeout(() => toast.remove(), GUARD_MILLISECONDS);
}

function tellFailure({ detail: { elt, xhr } }) {
  if (["refresher", "preview"].includes(elt.id)) return;
  const { forbidden, unavailable, failed } = toasts.dataset;
  tell("error", { 403: forbidden, 503: unavailable }[xhr.status] ?? failed);
}

/** What others have done to this dealer's open offers and quotations. The dealer's own clicks have their answers. */
export function tellOfOffers(changes) {
  for (const { kind, login, status, auction } of changes) {
    if (kind !== "quotation" || login !== toasts.dataset.login) continue;
    if (status === "traded") tell("success", toasts.dataset.quoteTraded.replace("{number}", auction));
    if (status === "failed") tell("error", toasts.dataset.quoteFailed.replace("{number}", auction));
  }
  const isTold = ({ mode, status }) => mode === "ccp" || (mode === "book" && status === "traded");
  for (const offer of changes.filter((each) => each.kind === "offer" && isTold(each) && each.login === toasts.dataset.login).slice(-3)) {
    const say = (text) => text.replace("{number}", offer.number);
    if (offer.status === "traded" && !isAnswerToOwnClick(offer, changes)) tell("success", say(toasts.dataset.traded));
    else if (offer.reason === "declined") tell("warning", say(toasts.dataset.declined));
    else if (offer.status === "cancelled" && offer.reason !== "withdrawn") tell("warning", say(toasts.dataset.cancelled));
  }
}

// A match is numbered after the trade of the offer that was resting.
function isAnswerToOwnClick(offer, changes) {
  return changes.some((each) => each.kind === "trade" && each.order === offer.number && each.match !== each.number);
}

/** A report that this login asked for. The toast waits to be dismissed, for a long one comes when nobody is looking. */
export function tellOfReports(changes) {
  const { login, reportReady, statements } = toasts.dataset;
  for (const { id } of changes.filter((each) => each.kind === "report" && each.ready_for === login)) {
    const href = `${statements}${id}/`;
    if (location.pathname !== href) tellWithLink("good", reportReady.replace("{number}", id), href);
  }
}

export function tellWithLink(level, text, href) {
  const words = document.createElement("span");
  words.append(`${text} `, Object.assign(document.createElement("a"), { href, textContent: toasts.dataset.open }));
  toasts.appendChild(Object.assign(document.createElement("div"), { className: `toast ${level}` })).append(words);
}

export function tell(level, text) {
  toasts.append(Object.assign(document.createElement("div"), { className: `toast ${level}`, textContent: text }));
}

greet();
new MutationObserver(greet).observe(toasts, { childList: true });
document.addEventListener("htmx:responseError", tellFailure);
document.addEventListener("htmx:sendError", tellFailure);
