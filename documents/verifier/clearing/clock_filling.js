// Fills the products that a round leaves short, and gives what each bidder then holds.
//
// A format's plan gives each move `going` (its tranches at the going price), `groups` (what it has in the queues) and
// `undo(count)` (which of its increases that many kept switches undo), and names the queue's steps in order.

import { groupBy, sum } from "../fields.js";
import { Tie, takeFromFront, tiesOf } from "./lottery.js";

const KINDS = ["bid", "withdrawal", "switch", "rollback"];
const PLANS = {
  "exit-price": { steps: ["withdrawal", "switch"], plan: planExitPrice },
  rollback: { steps: ["reduction", "switch", "keep"], plan: planRollback },
  "sealed-finish": { steps: [], plan: (move) => ({ going: move.tranches, groups: [] }) },
};

function planExitPrice(move, { products, last }) {
  const { bidder, position, up } = move;
  const groups = [];
  const add = (product, kind, price, tranches, more) =>
    tranches && groups.push({ product, bidder, step: kind, kind, price, tranches, last: move.ranksLast, ...more });
  for (const { product, kind, price, tranches } of position.holds) {
    if (kind === "withdrawal") add(product, kind, price, tranches);
    if (kind === "switch" && !up[product.place]) add(product, kind, price, tranches, { frees: true });
  }
  products.forEach((product, p) => {
    const withdrawn = move.withdraw[p]?.tranches ?? 0;
    add(product, "withdrawal", move.withdraw[p]?.price, withdrawn);
    add(product, "switch", last.prices[p], move.down[p] - withdrawn, { undoes: true });
  });

  function undo(count) {
    const undone = up.map(() => 0);
    const ranking = up.filter(Boolean).length > 1 ? move.priorities : [up.findIndex(Boolean)];
    for (const p of ranking.toReversed()) count -= undone[p] = Math.min(count, up[p]);
    return undone;
  }
  return { going: move.tranches.map((count, p) => count + (up[p] ? move.denied[p] : 0)), groups, undo };
}

async function planRollback(move, { products, last, lottery }) {
  const { bidder, position } = move;
  const byLot = (step, counts) => {
    const groups = products.map((product, p) => ({ product, bidder, tranches: counts[p], taken: 0 }));
    const tie = new Tie(
      lottery,
      step,
      groups.filter((group) => group.tranches),
    );
    return async (count) => {
      await tie.take(count);
      return groups.map((group) => group.taken);
    };
  };
  const groups = position.holds
    .filter((hold) => hold.kind === "rollback")
    .map((hold) => ({ ...hold, bidder, step: "keep", frees: true }));
  if (move.down.some(Boolean)) {
    const switched = await byLot("label", move.down)(sum(move.up) - position.free);
    products.forEach((product, p) => {
      const shared = { product, bidder, kind: "rollback", price: last.prices[p] };
      if (move.down[p] > switched[p])
        groups.push({ ...shared, step: "reduction", tranches: move.down[p] - switched[p] });
      if (switched[p]) groups.push({ ...shared, step: "switch", tranches: switched[p], undoes: true });
    });
  }
  return { going: move.tranches.map((count, p) => count - move.rolledBack[p]), groups, undo: byLot("undo", move.up) };
}

/** For each move in order, {holds, free}. */
export async function fill(format, moves, round, context) {
  const { products, lottery } = context;
  const { steps, plan } = PLANS[format];
  const plans = [];
  for (const move of moves) {
    plans.push({ ...(await plan(move, context)), undone: products.map(() => 0), keptSwitches: 0 });
  }
  const waiting = groupBy(
    plans.flatMap((each) => each.groups),
    (group) => `${group.product.place} ${group.step}`,
  );
  const queues = products.map((_, p) =>
    steps.flatMap((step) => tiesOf(lottery, step, waiting.get(`${p} ${step}`) ?? [])),
  );
  const supply = products.map((_, p) => sum(plans, (each) => each.going[p]));
  const switchers = plans.filter((each) => each.groups.some((group) => group.undoes));

  // An undone increase can only add to a need, so what is kept only grows, and the loop ends.
  for (let stable = false; !stable;) {
    stable = true;
    for (const [p, queue] of queues.entries()) await takeFromFront(queue, round.targets[p] - supply[p]);
    for (const each of switchers) {
      const kept = sum(each.groups, (group) => (group.undoes ? group.taken : 0));
      if (kept === each.keptSwitches) continue;
      lottery.spend(1);
      const undone = await each.undo(kept);
      undone.forEach((count, p) => (supply[p] -= count - each.undone[p]));
      Object.assign(each, { undone, keptSwitches: kept });
      stable = false;
    }
  }

  return plans.map(({ going, undone, groups }) => ({
    holds: [
      ...products.map((product, p) => ({
        product,
        kind: "bid",
        price: round.prices[p],
        tranches: going[p] - undone[p],
      })),
      ...groups.map(({ product, kind, price, taken }) => ({ product, kind, price, tranches: taken })),
    ]
      .reduce(addHold, [])
      .sort(inOrderOfHolds),
    free: sum(groups, (group) => (group.frees ? group.tranches - group.taken : 0)),
  }));
}

function addHold(holds, hold) {
  const same = holds.find((each) => inOrderOfHolds(each, hold) === 0);
  if (same) same.tranches += hold.tranches;
  else if (hold.tranches) holds.push(hold);
  return holds;
}

function inOrderOfHolds(a, b) {
  return a.product.place - b.product.place || KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || a.price - b.price;
}
