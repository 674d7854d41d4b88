// What scenarios of every format share: ids, products, bidders, refusals and awards.

import { groupBy, money, sum } from "../fields.js";
import { objectOf } from "../json.js";

const LONGEST_ID = 1000;
const MOST_PRODUCTS = 100;
const MOST_BIDDERS = 100_000;

/** A well-formed bid or round that breaks a rule. */
export class Refusal {
  constructor(round, bidder, rule) {
    Object.assign(this, { round, bidder, rule });
  }
}

function readName(field) {
  field.expect(field.text().isWellFormed(), "valid Unicode");
  return field.expect([...field.value].length <= LONGEST_ID, `at most ${LONGEST_ID} characters long`);
}

export function readId(field) {
  return readName(field) || field.refuse("must not be empty");
}

/** The items of a list by their `id`, each with its place and whatever `read` makes of it. */
export function readById(items, read) {
  const found = new Map();
  for (const item of items) {
    const id = readId(item.get("id"));
    if (found.has(id)) item.get("id").refuse("repeats an earlier id");
    found.set(id, { id, place: found.size, ...read(item) });
  }
  return found;
}

function nearlySame(one, other) {
  let start = 0;
  while (start < one.length && one[start] === other[start]) start++;
  const same = (skip, otherSkip) => one.slice(start + skip) === other.slice(start + otherSkip);
  const swapped = one[start] === other[start + 1] && one[start + 1] === other[start];
  const ending = Math.max(one.length, other.length) - start;
  if (start >= 4 && start === Math.min(one.length, other.length) && ending <= 2) return true;
  return same(1, 1) || same(1, 0) || same(0, 1) || (swapped && same(2, 2));
}

/** A misspelled optional key would otherwise be ignored, and change the result unseen. */
export function refuseNearMisses(field, optionalKeys) {
  for (const key of Object.keys(field.object())) {
    const meant = !optionalKeys.includes(key) && optionalKeys.find((each) => nearlySame(key.toLowerCase(), each));
    if (meant) field.get(key).refuse(`is unknown; did you mean "${meant}"?`);
  }
}

/** `limitKey` names a product's optional price limit in this format. */
export function readSetup(file, limitKey) {
  const products = readById(file.get("products").items(MOST_PRODUCTS), (product) => {
    refuseNearMisses(product, [limitKey]);
    return { target: product.get("target").whole(), limit: product.optional(limitKey)?.cents() ?? Infinity };
  });
  if (!products.size) file.get("products").refuse("needs at least one product");
  const bidders = readById(file.get("bidders").items(MOST_BIDDERS), (bidder) => ({
    eligibility: bidder.get("eligibility").whole(),
  }));
  return { format: file.get("format").value, seed: readName(file.get("seed")), products, bidders };
}

/** An object whose keys are ids from `known`, as a Map from each to what `read` makes of its value. */
export function readKeyed(field, known, noun, read) {
  return new Map(field.members().map((each) => [known.get(each.key) ?? each.refuse(`is not a ${noun}`), read(each)]));
}

export function readProduct(field, { products }) {
  return products.get(field.value) ?? field.oneOf([...products.keys()]);
}

/** `won` lists {product, bidder, price, tranches}, and `targets` is by each product's place. */
export function outcome({ products }, won, targets) {
  const merged = [...groupBy(won, (each) => `${each.product.place} ${each.bidder.place} ${each.price}`).values()]
    .map((same) => ({ ...same[0], tranches: sum(same, (each) => each.tranches) }))
    .filter((each) => each.tranches)
    .sort((a, b) => a.product.place - b.product.place || a.bidder.place - b.bidder.place || a.price - b.price);
  const bought = (product) => sum(merged, (each) => (each.product === product ? each.tranches : 0));
  return {
    awards: merged.map((each) => ({
      product: each.product.id,
      bidder: each.bidder.id,
      price: money(each.price),
      tranches: each.tranches,
    })),
    unfilled: objectOf([...products.values()].map((product) => [product.id, targets[product.place] - bought(product)])),
  };
}
