// The tools beside a bid form: its worth, pasting, and the cost sheet, which lives in this browser's storage alone.
import { fillForm } from "./fill.js";
import { dollars, figure, formLines } from "./form.js";
import { markChart } from "./marks.js";
import "./paste.js";
import { asCsv, readSheet } from "./sheet.js";
import { showWorth } from "./worth.js";

const LARGEST_FILE = 200000;
const part = (id) => document.getElementById(id);
const [panel, costs, state] = [part("cost-sheet"), part("costs"), part("costs-state")];
const KEY = `downtick-costs:${panel.dataset.key}`; // forget.js wipes it.

function draw() {
  const { steps, faults } = readSheet(costs.value);
  const usable = faults.length ? [] : steps;
  showWorth(usable);
  markChart(usable);
  showSteps(usable);
  part("costs-fill").disabled = !usable.length;
  return faults;
}

function showSteps(steps) {
  const lines = formLines();
  const body = panel.querySelector("tbody");
  body.replaceChildren();
  const reached = new Map();
  for (const step of steps) {
    const from = reached.get(step.key) ?? 0;
    reached.set(step.key, from + step.quantity);
    // The going price or, where each line has its own, that of the first line that offers some of this step.
    const offersIt = (line) => Math.min(line.from + line.quantity, from + step.quantity) - Math.max(line.from, from) > 1e-9;
    const price = lines.find((line) => line.key === step.key && (!line.priceField || offersIt(line)))?.price ?? NaN;
    const margin = Number.isNaN(price) ? "–" : dollars(price - step.cost, 2) + (price < step.walkAway ? ", walk away" : "");
    const row = body.insertRow();
    row.insertCell().textContent = step.key;
    for (const text of [figure(step.quantity, step.quantity % 1 ? 1 : 0), dollars(step.cost, 2), dollars(step.walkAway, 2), margin]) {
      Object.assign(row.insertCell(), { textContent: text, className: "num" });
    }
  }
  body.closest(".scroll").hidden = !steps.length;
}

function say(sentence, isFault = false) {
  Object.assign(state, { textContent: sentence, className: isFault ? "error" : "" });
}

function load() {
  costs.value = localStorage.getItem(KEY) ?? "";
  say(draw().slice(0, 3).join(" "), true);
}

function keep() {
  localStorage.setItem(KEY, costs.value);
  say(draw().slice(0, 3).join(" "), true);
}

document.addEventListener("input", ({ target }) => (target === costs ? keep() : target.closest("[data-line]") && draw()));
document.addEventListener("downtick:refreshed", draw);
window.addEventListener("storage", ({ key }) => (key === KEY || key === null) && load());
window.addEventListener("pageshow", load); // The Back button after a sign-out must not bring it back.
part("costs-fill").addEventListener("click", () => say(fillForm(readSheet(costs.value).steps)));
part("costs-save").addEventListener("click", () => {
  const href = URL.createObjectURL(new Blob([asCsv(costs.value)], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: "cost-sheet.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
});
part("costs-open").addEventListener("click", () => part("costs-file").click());
part("costs-file").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  const text = file.size <= LARGEST_FILE ? await file.text() : "\0";
  target.value = "";
  if (text.includes("\0")) return say("That is not a cost sheet. Open a CSV file of at most 200 kB.", true);
  costs.value = text;
  keep();
});
load();
panel.hidden = false;
panel.open = Boolean(costs.value);
