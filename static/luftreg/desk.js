// Conveniences only: every page works without this file.
document.querySelector("[data-focus]")?.focus();

function offer(selector, action) {
  for (const button of document.querySelectorAll(selector)) {
    button.hidden = false;
    button.addEventListener("click", () => action(button));
  }
}

offer("[data-print]", () => window.print());
offer("[data-select-all]", (button) => {
  for (const box of button.form.elements) box.checked = true;
});
