// Fills the bid form from the cost sheet. The review still checks every rule.
import { formLines, type } from "./form.js";

const exitPrices = new Map(); // By field's name. Those fields appear only once the server has seen the quantities.

// Gives a sentence on what it did.
export function fillForm(steps) {
  const lines = formLines();
  if (!lines.length) return "There is no bid form to fill in now.";
  if (!lines[0].priceField) return fillClockBid(lines, steps);
  const sealed = document.querySelector("[data-dropped]")?.dataset;
  const offers = sealed ? sealedOffers(steps, sealed) : afterKept(steps, lines);
  for (const key of new Set(offers.map((offer) => offer.key))) {
    const room = lines.filter((line) => line.key === key).length;
    if (offers.filter((offer) => offer.key === key).length > room) return `Nothing was filled in: the form has ${room} lines for ${key}.`;
  }
  const left = [...offers];
  for (const line of lines) {
    const place = left.findIndex((offer) => offer.key === line.key);
    const [offer] = place < 0 ? [] : left.splice(place, 1);
    type(line.quantityField, offer?.quantity ?? "");
    type(line.priceField, offer?.walkAway.toFixed(2) ?? "");
  }
  return "Each step is filled in at its walk-away price. Check the form, and review it.";
}

function fillClockBid(lines, steps) {
  const bid = lines.map((line) => ({ line, tranches: Number(line.terms.least), curve: curveOf(steps, line) }));
  const room = Number(document.querySelector("[data-room]").dataset.room) - bid.reduce((sum, each) => sum + each.tranches, 0);
  const wanted = bid.flatMap((each) =>
    each.curve.slice(each.tranches, Number(each.line.terms.most)).filter((step) => step.walkAway <= each.line.price)
      .map((step) => ({ each, margin: each.line.price - step.cost })));
  for (const { each } of wanted.sort((one, other) => other.margin - one.margin).slice(0, Math.max(0, room))) each.tranches++;
  for (const { line, tranches } of bid) type(line.quantityField, tranches);
  for (const { line, tranches, curve } of bid) {
    const [held, previous] = [Number(line.terms.held), Number(line.terms.previous)];
    if (tranches >= held) continue;
    // One price serves all that are withdrawn, so it is the dearest one's.
    const price = Math.min(previous, Math.max(curve[held - 1]?.walkAway ?? previous, line.price + 0.01));
    exitPrices.set(`exit-${line.key}`, price.toFixed(2));
  }
  fillExitPrices();
  return "The form has each tranche whose walk-away price is met, best margin first. Check it, and review it.";
}

// A step for each tranche that this product could still take, after its denied switches and retained withdrawals.
function curveOf(steps, line) {
  const [bound, most] = [Number(line.terms.denied) + Number(line.terms.retained), Number(line.terms.most)];
  return steps.filter((step) => step.key === line.key).flatMap((step) => Array(Math.min(step.quantity, bound + most)).fill(step)).slice(bound);
}

// In a supplemental window, the cheapest steps went to the first window's awards.
function afterKept(steps, lines) {
  const kept = new Map(lines.toReversed().map((line) => [line.key, line.from]));
  return steps.flatMap((step) => {
    const used = Math.min(step.quantity, kept.get(step.key) ?? 0);
    if (used) kept.set(step.key, kept.get(step.key) - used);
    return used < step.quantity ? [{ ...step, quantity: step.quantity - used }] : [];
  });
}

function sealedOffers(steps, terms) {
  const [kept, dropped, ceiling] = [terms.kept, terms.dropped, terms.ceiling].map(Number);
  const curve = steps.flatMap((step) => Array(Math.min(step.quantity, kept + dropped)).fill(step.walkAway));
  const offers = [];
  for (let place = kept; place < kept + dropped; place++) {
    const walkAway = Math.min(ceiling, curve[place] ?? ceiling);
    if (offers.at(-1)?.walkAway === walkAway) offers.at(-1).quantity++;
    else offers.push({ key: steps[0].key, quantity: 1, walkAway });
  }
  return offers;
}

function fillExitPrices() {
  for (const [name, price] of exitPrices) {
    const [field] = document.getElementsByName(name);
    if (!field) continue;
    exitPrices.delete(name);
    type(field, price);
  }
}

document.addEventListener("downtick:questions", fillExitPrices);
// Other quantities, or another round, need other exit prices.
document.addEventListener("input", ({ target }) => target.name?.startsWith("tranches-") && exitPrices.clear());
