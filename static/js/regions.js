// Keeps the page's live regions fresh, without disturbing the person who is working in it.

const REST_MILLISECONDS = 120;
const RETRY_MILLISECONDS = 3000;
const SLID_MILLISECONDS = 600;

const refresher = document.getElementById("refresher");
const drawn = new Map();
let isWanted = false;
let isResting = false;
let underway = 0;
let restorers = [];
let pointer, pointedAt, focusedOn;

/** One request at a time, however many events arrive. A hidden tab waits until it is looked at. */
export function refresh() {
  isWanted = true;
  if (underway || isResting || document.hidden) return;
  isWanted = false;
  htmx.trigger(refresher, "refresh");
}

const resume = () => isWanted && refresh();
document.addEventListener("visibilitychange", resume);
document.addEventListener("pointermove", (event) => (pointer = [event.clientX, event.clientY]));

document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (detail.verb !== "get") return;
  for (const [name, value] of [...detail.formData]) if (value === "") detail.formData.delete(name);
});

document.addEventListener("htmx:beforeSend", ({ detail: { elt, xhr } }) => {
  if (elt.id === "preview") return;
  // A refresh that is on its way is older than the answer to this request.
  if (elt !== refresher) htmx.trigger(refresher, "htmx:abort");
  underway += 1;
  xhr.addEventListener("loadend", () => {
    const hasFailed = xhr.status === 0 || xhr.status >= 500;
    underway -= 1;
    isWanted ||= hasFailed;
    isResting = true;
    setTimeout(() => {
      isResting = false;
      resume();
    }, xhr.status >= 500 || (hasFailed && xhr.readyState === XMLHttpRequest.DONE) ? RETRY_MILLISECONDS : REST_MILLISECONDS);
  });
});

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (new URL(detail.xhr.responseURL).pathname === document.body.dataset.signIn) {
    detail.shouldSwap = false;
    location.reload();
  }
  pointedAt = keyOf(buttonUnderPointer());
});

document.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  const { id } = detail.target;
  const html = detail.fragment.firstElementChild?.outerHTML;
  if (id === "toasts") return;
  if (drawn.get(id) === html) detail.shouldSwap = false;
  else if (detail.target.contains(document.activeElement)) focusedOn = [id, keyOf(document.activeElement)];
  const inside = (selector) => [...detail.target.querySelectorAll(selector)];
  if (detail.shouldSwap) restorers = [...inside("details[data-key][open]").map(whatIsOpen), ...inside("input[id]").map(whatIsTyped)];
  drawn.set(id, html);
});

document.addEventListener("htmx:oobAfterSwap", () => {
  for (const restore of restorers.splice(0)) restore();
  const [id, key] = focusedOn ?? [];
  focusedOn = undefined;
  if (key) [...document.getElementById(id).querySelectorAll("a, button, summary")].find((each) => keyOf(each) === key)?.focus({ preventScroll: true });
});

// A button that has slid under the pointer must not take a click that was meant for another.
document.addEventListener("htmx:afterSwap", () => {
  const button = buttonUnderPointer();
  if (!button || keyOf(button) === pointedAt || button.disabled) return;
  if (!pointedAt && button.matches(".best")) return; // a first price, in the place that was kept for it
  button.disabled = true;
  setTimeout(() => (button.disabled = false), SLID_MILLISECONDS);
});

function whatIsOpen({ dataset: { key } }) {
  return () => document.querySelector(`details[data-key="${CSS.escape(key)}"]`)?.setAttribute("open", "");
}

function whatIsTyped(old) {
  const { id, value, defaultValue, checked, selectionStart, selectionEnd } = old;
  const isFocused = old === document.activeElement;
  return () => {
    const field = document.getElementById(id);
    if (field?.type === "checkbox") {
      if (checked !== old.defaultChecked) field.checked = checked;
      if (isFocused) field.focus({ preventScroll: true });
      return;
    }
    if (field && value !== defaultValue) field.value = value;
    if (field && isFocused) {
      field.focus({ preventScroll: true });
      if (field.value === value) field.setSelectionRange(selectionStart, selectionEnd);
      else field.setSelectionRange(field.value.length, field.value.length);
    }
  };
}

function buttonUnderPointer() {
  return pointer && document.elementFromPoint(...pointer)?.closest(":is(td, .auction) button[hx-post], .request button");
}

function keyOf(element) {
  return element?.dataset.key ?? element?.getAttribute("hx-post") ?? element?.getAttribute("href");
}
