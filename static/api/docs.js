// Swagger UI, started from a file because the Content Security Policy allows no inline script.

const reference = document.getElementById("reference");

const root = document.documentElement;
const isDark = root.dataset.theme === "auto" ? matchMedia("(prefers-color-scheme: dark)").matches : root.dataset.theme === "dark";
root.classList.toggle("dark-mode", isDark);

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  validatorUrl: null,
});
