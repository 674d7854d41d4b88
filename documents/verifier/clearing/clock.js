// The three clocks, round by round, and how each closes.

import { money, sum } from "../fields.js";
import { objectOf } from "../json.js";
import { moveOf } from "./clock_bids.js";
import { readClock } from "./clock_file.js";
import { fill } from "./clock_filling.js";
import { Lottery, offerGroups, takeFromFront, takenFrom, tiesOf } from "./lottery.js";
import { Refusal, outcome } from "./setup.js";

export async function replayClock(file) {
  const auction = readClock(file);
  const products = [...auction.products.values()];
  const lottery = new Lottery(auction.seed);
  let state = {
    number: 0,
    stopped: false,
    quietRounds: 0,
    prices: [],
    over: [],
    targets: products.map((product) => product.target),
    positions: [...auction.bidders.values()].map((bidder) => ({
      bidder,
      eligibility: bidder.eligibility,
      free: 0,
      holds: [],
    })),
  };
  const rounds = [];
  for (const round of auction.rounds) {
    state = await play(auction, round, { products, lottery, last: state });
    rounds.push(report(state, products));
  }

  const { status, won } = ending(auction.format, state, products);
  if (auction.sealed) {
    if (status !== "sealed-round") throw new Refusal(state.number + 1, null, "no-sealed-round");
    won.push(...(await sealedRound(auction.sealed, state, products[0], lottery)));
  } else if (status !== "closed") {
    return { status, rounds };
  }
  const affordable = won.filter((each) => each.price <= each.product.limit);
  return { status: "closed", rounds, ...outcome(auction, affordable, state.targets) };
}

async function play(auction, round, context) {
  const { last, lottery } = context;
  const number = last.number + 1;
  if (last.stopped) throw new Refusal(number, null, "auction-closed");
  const follows = (before, p) => (last.over[p] ? round.prices[p] < before : round.prices[p] === before);
  if (!last.prices.every(follows)) throw new Refusal(number, null, "going-price");

  const moves = last.positions.map((position) => {
    const move = moveOf(auction, last, round, position);
    move.ranksLast = position.eligibility ? move.isDefault : auction.keepsDefaultRank && position.ranksLast;
    return move;
  });
  lottery.startRound(number);
  const filled = await fill(auction.format, moves, round, context);

  const volume = sum(round.targets);
  const surplus = round.targets.map((target) => -target);
  const positions = moves.map(({ bidder, isDefault, ranksLast, down }, at) => {
    const { holds, free } = filled[at];
    for (const hold of holds) if (hold.kind === "bid") surplus[hold.product.place] += hold.tranches;
    const eligibility = Math.min(volume, free + sum(holds, (hold) => (hold.kind === "withdrawal" ? 0 : hold.tranches)));
    return { bidder, eligibility, free, holds, isDefault, ranksLast, dropped: sum(down) };
  });
  const over = surplus.map((count) => count > 0);
  const free = sum(positions, (position) => position.free);
  const excess = free + sum(surplus, (count) => Math.max(0, count));
  const quietRounds = over.includes(true) ? 0 : last.quietRounds + 1;
  const stopped = excess === 0 || meetsSecondRule(auction.closing, quietRounds, free, volume);
  const { prices, targets } = round;
  return { number, stopped, quietRounds, prices, previous: last.prices, over, targets, positions, surplus, excess };
}

function meetsSecondRule(closing, quietRounds, free, volume) {
  if (!closing || quietRounds < closing.rounds) return false;
  return BigInt(free) * 100n * closing.freePercent.bottom <= closing.freePercent.top * BigInt(volume);
}

function report(state, products) {
  const written = ({ product, kind, price, tranches }) => ({
    product: product.id,
    kind,
    price: money(price),
    tranches,
  });
  return {
    round: state.number,
    excess_supply: state.excess,
    over_subscribed: products.filter((_, p) => state.over[p]).map((product) => product.id),
    bidders: objectOf(
      state.positions.map(({ bidder, eligibility, free, isDefault, holds }) => [
        bidder.id,
        { eligibility, free, default: isDefault, holds: holds.map(written) },
      ]),
    ),
  };
}

/** The status after the last clock round, and what is won by then. */
function ending(format, state, products) {
  if (!state.stopped) return { status: "open" };
  const holds = state.positions.flatMap(({ bidder, holds }) => holds.map((hold) => ({ ...hold, bidder })));
  const highest = products.map(() => 0);
  for (const { product, price } of holds) highest[product.place] = Math.max(highest[product.place], price);
  const won = holds.map((hold) => ({ ...hold, price: highest[hold.product.place] }));

  const shortfall = -state.surplus[0];
  const reducers = format === "sealed-finish" && shortfall ? state.positions.filter((each) => each.dropped) : [];
  if (reducers.length === 1) {
    won.push({ product: products[0], bidder: reducers[0].bidder, price: state.previous[0], tranches: shortfall });
  }
  return { status: reducers.length > 1 ? "sealed-round" : "closed", won };
}

async function sealedRound(bids, state, product, lottery) {
  const number = state.number + 1;
  const ceiling = state.previous[0];
  const groups = state.positions.flatMap(({ bidder, dropped }) => {
    const offers = bids.get(bidder);
    if (!offers) return [{ product, bidder, price: ceiling, tranches: dropped }];
    if (!dropped || sum(offers, (offer) => offer.tranches) !== dropped)
      throw new Refusal(number, bidder.id, "sealed-quantity");
    if (offers.some(({ price }) => price <= 0 || price > ceiling)) throw new Refusal(number, bidder.id, "sealed-price");
    return offerGroups(bidder, offers);
  });
  lottery.startRound(number);
  const queue = tiesOf(lottery, "sealed", groups);
  await takeFromFront(queue, -state.surplus[0]);
  return takenFrom(queue);
}
