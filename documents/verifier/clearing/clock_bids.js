// A bidder's move in a clock round: its bid, or the default one, measured from what it holds and tried against the rules.

import { sum } from "../fields.js";
import { Refusal } from "./setup.js";

/** `last` is the state after the round before. */
export function moveOf(auction, last, round, position) {
  const held = (...kinds) => {
    const counts = round.prices.map(() => 0);
    for (const hold of position.holds) if (kinds.includes(hold.kind)) counts[hold.product.place] += hold.tranches;
    return counts;
  };
  const standing = held("bid", "rollback");
  const given = round.bids.get(position.bidder);
  const bid = given ?? defaultBid(last, standing);
  const move = {
    ...bid,
    position,
    bidder: position.bidder,
    isDefault: !given && position.eligibility > 0,
    denied: held("switch"),
    rolledBack: held("rollback"),
    down: standing.map((count, p) => Math.max(0, count - bid.tranches[p])),
    up: standing.map((count, p) => Math.max(0, bid.tranches[p] - count)),
  };
  const rule = given && brokenRule(auction, last, round, move);
  if (rule) throw new Refusal(last.number + 1, position.bidder.id, rule);
  return move;
}

function defaultBid(last, standing) {
  return {
    tranches: standing.map((count, p) => (last.over[p] ? 0 : count)),
    withdraw: standing.map((count, p) =>
      last.over[p] && count ? { tranches: count, price: last.prices[p] } : undefined,
    ),
    priorities: [],
  };
}

function brokenRule(auction, last, round, move) {
  const { tranches, denied, down, position } = move;
  if (!position.eligibility) return "no-eligibility";
  if (sum(tranches) + sum(denied) > position.eligibility) return "over-eligibility";
  if (tranches.some((count, p) => count + denied[p] > last.targets[p])) return "over-target";
  if (down.some((count, p) => count && !last.over[p])) return "price-did-not-fall";
  return auction.format === "exit-price" ? brokenExitRule(last, round, move) : null;
}

function brokenExitRule(last, round, { withdraw, priorities, down, up, position }) {
  if (withdraw.some((each, p) => each && (each.tranches < 1 || each.tranches > down[p]))) return "withdrawal-mismatch";
  if (last.number === 0) return null;
  const switched = sum(down) - sum(withdraw, (each) => each?.tranches ?? 0);
  if (sum(up) < switched || sum(up) > switched + position.free) return "withdrawal-mismatch";
  if (withdraw.some((each, p) => each && (each.price <= round.prices[p] || each.price > last.prices[p])))
    return "exit-price";
  const increased = up.filter(Boolean).length;
  const ranksThose = priorities.length === increased && priorities.every((p) => up[p]);
  return switched && increased > 1 && !ranksThose ? "priorities" : null;
}
