// Asks the server what the typed quantities need, and shows those questions. The form works without this.
const QUIET_MS = 200;
const answers = new Map(); // An answer outlives its question, which comes and goes as the quantities are typed.
let timer = null;
let asking = null;

document.addEventListener("input", ({ target }) => {
  const form = target.closest("form[data-questions]");
  if (!form) return;
  answers.set(answerKey(target), target.value);
  for (const field of [target, ...form.querySelectorAll("[data-refused]")]) dropError(field);
  asking?.abort();
  clearTimeout(timer);
  timer = setTimeout(() => ask(form), QUIET_MS);
});

document.addEventListener("submit", ({ target }) => {
  clearTimeout(timer);
  asking?.abort();
  renewToken(target);
});

function dropError(field) {
  const error = document.getElementById(`${field.id}_error`);
  if (!error) return;
  (error.closest("td.beside")?.parentElement ?? error).remove();
  field.closest(".invalid")?.classList.remove("invalid");
  field.removeAttribute("aria-invalid");
  const others = (field.getAttribute("aria-describedby") ?? "").split(" ").filter((id) => id !== error.id);
  field.setAttribute("aria-describedby", others.join(" "));
}

function answerKey(field) {
  return `${field.form.elements.round?.value} ${field.name}`;
}

// Signing in again, in another tab, changes the token that this page was given.
function renewToken(form) {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  if (token && form.elements.csrfmiddlewaretoken) form.elements.csrfmiddlewaretoken.value = token;
}

async function ask(form) {
  asking = new AbortController();
  renewToken(form);
  let text;
  try {
    const options = { method: "POST", body: new FormData(form), redirect: "manual", signal: asking.signal };
    const response = await fetch(form.dataset.questions, options);
    if (response.status !== 200) return;
    text = await response.text();
  } catch {
    return; // The review asks the same questions.
  }
  if (form.isConnected) show(form, new DOMParser().parseFromString(text, "text/html"));
}

function show(form, fresh) {
  const [tally, nextTally] = [form.querySelector("#bid-tally"), fresh.getElementById("bid-tally")];
  if (tally.textContent !== nextTally.textContent) tally.replaceChildren(...nextTally.childNodes);
  const [shown, next] = [form.querySelector("#bid-questions"), fresh.getElementById("bid-questions")];
  if (shown.dataset.asks === next.dataset.asks) return;
  const focused = shown.contains(document.activeElement) ? document.activeElement : null;
  for (const field of shown.querySelectorAll("[name]")) answers.set(answerKey(field), field.value);
  shown.replaceWith(next);
  for (const field of next.querySelectorAll("[name]")) {
    field.value = answers.get(answerKey(field)) ?? field.value;
    if (field.selectedIndex === -1) field.selectedIndex = 0;
    if (field.name !== focused?.name) continue;
    field.focus({ preventScroll: true });
    field.setSelectionRange?.(focused.selectionStart, focused.selectionEnd);
  }
  document.dispatchEvent(new CustomEvent("downtick:questions"));
}
