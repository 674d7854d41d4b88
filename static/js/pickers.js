// A picker that is half filled in sends nothing at all, which would clear a date. Ask for the rest instead.
document.addEventListener("submit", (event) => {
  const unfinished = [...event.target.querySelectorAll(".picker input")].find((input) => input.validity.badInput);
  if (!unfinished) return;
  event.preventDefault();
  unfinished.reportValidity();
}, { capture: true });
