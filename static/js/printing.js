// The button is in a live region, so the document listens for it.

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) print();
});
