// Ticks every box that belongs to a form, wherever on the page it stands.

document.addEventListener("click", ({ target }) => {
  const boxes = target.closest("[data-choose-all]")?.form.elements ?? [];
  for (const box of boxes) if (box.type === "checkbox") box.checked = true;
});
