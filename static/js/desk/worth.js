// What the typed bid is worth, beside each product and in all. bidding/worth.py does the same for the review.
import { dollars, figure, stakes } from "./form.js";

const WORDS = {
  mw: (amount) => `${figure(amount, 1)} MW`,
  mwh: (amount) => `${figure(amount)} MWh expected`,
  value: (amount) => `value ${dollars(amount)}`,
  collateral: (amount) => `collateral ${dollars(amount)}`,
  margin: (amount) => `margin ${dollars(amount)}`,
};

export function showWorth(steps) {
  const lines = stakes().filter((line) => line.quantity !== 0);
  const worths = lines.map(({ key, unit, from, quantity, price, beside = 0 }) => {
    // NaN marks a missing figure, and so every sum that has it as a part.
    const [mw, mwh, volume, collateral] = [unit.mw, unit.mwh, unit.volume, unit.collateral].map(parseFloat);
    const cost = costOf(steps.filter((step) => step.key === key), from, quantity);
    return {
      key,
      beside,
      mw: mw * quantity,
      mwh: mwh * quantity,
      value: volume * quantity * price,
      collateral: collateral * quantity,
      margin: volume * (quantity * price - cost),
    };
  });
  for (const place of document.querySelectorAll("[data-worth]")) {
    const key = place.dataset.worth;
    const own = worths.filter((worth) => !key || worth.key === key);
    const [words, beside] = [inWords(own), own.reduce((sum, worth) => sum + worth.beside, 0)];
    const [whole, part] = beside ? [`If all won, with ${figure(beside)} more held: `, `With ${figure(beside)} more held: `] : ["If all of it won: ", ""];
    place.textContent = words && (key ? part : whole) + words;
  }
  document.getElementById("worth-sources").hidden = !inWords(worths);
}

// Of `quantity` more after the first `from`. NaN where the sheet does not reach that far.
function costOf(steps, from, quantity) {
  let [reached, cost] = [0, 0];
  for (const step of steps) {
    cost += step.cost * Math.max(0, Math.min(reached + step.quantity, from + quantity) - Math.max(reached, from));
    reached += step.quantity;
  }
  return reached + 1e-9 >= from + quantity ? cost : NaN;
}

function inWords(worths) {
  const total = (name) => (worths.length ? worths.reduce((sum, worth) => sum + worth[name], 0) : NaN);
  return Object.entries(WORDS).filter(([name]) => !Number.isNaN(total(name))).map(([name, say]) => say(total(name))).join(" · ");
}
