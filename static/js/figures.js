// An element with `data-figures` shows what that address makes of its form as it is typed. The form works without this.
const QUIET_MS = 200;
const element = document.querySelector("[data-figures]");
const form = element.closest("form");
let timer = null;
let turn = Promise.resolve();

form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(() => (turn = turn.then(ask)), QUIET_MS);
});

async function ask() {
  try {
    const options = { method: "POST", body: new FormData(form), redirect: "manual", signal: AbortSignal.timeout(15000) };
    const response = await fetch(element.dataset.figures, options);
    if (response.ok) element.innerHTML = await response.text();
  } catch {
    // Saving the form gives the same figures.
  }
}
