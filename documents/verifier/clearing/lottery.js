// Tickets, and the queues whose ties they break. A group is {product, bidder, price, tranches}.

import { hmacWith } from "../crypto.js";
import { groupBy, sum } from "../fields.js";
import { fail, grouped } from "../problem.js";

const MOST_STEPS_A_ROUND = 1_000_000;
const MOST_STEPS = 2_000_000;
const TICKETS_AT_ONCE = 2000;

export class Lottery {
  constructor(seed) {
    this.seed = seed;
    this.allSteps = 0;
  }

  startRound(round) {
    this.round = round;
    this.steps = 0;
  }

  /** Bounds the work that a file can ask for. */
  spend(steps) {
    this.steps += steps;
    this.allSteps += steps;
    const passed = this.steps > MOST_STEPS_A_ROUND ? MOST_STEPS_A_ROUND : this.allSteps > MOST_STEPS ? MOST_STEPS : 0;
    if (passed) fail(`round ${this.round} takes the lottery past ${grouped(passed)} tickets and steps`);
  }

  /** One {group, k, ticket} for each tranche, smallest ticket first. */
  async draw(step, groups) {
    this.spend(sum(groups, (group) => group.tranches));
    this.hmac ??= await hmacWith(this.seed);
    const drawn = groups.flatMap((group) => Array.from({ length: group.tranches }, (_, at) => ({ group, k: at + 1 })));
    const fill = async (each) => {
      each.ticket = await this.hmac([this.round, each.group.product.id, step, each.group.bidder.id, each.k].join("\n"));
    };
    for (let at = 0; at < drawn.length; at += TICKETS_AT_ONCE) {
      await Promise.all(drawn.slice(at, at + TICKETS_AT_ONCE).map(fill));
    }
    return drawn.sort((a, b) => (a.ticket < b.ticket ? -1 : 1));
  }
}

/** Groups that only their tickets can put in order. Each group's `taken` says how many of its tranches are taken. */
export class Tie {
  constructor(lottery, step, groups) {
    Object.assign(this, { lottery, step, groups, taken: 0, size: sum(groups, (group) => group.tranches) });
    for (const group of groups) group.taken = 0;
  }

  /** Takes the first `wanted` tranches in all, which is never fewer than before. */
  async take(wanted) {
    const count = Math.min(wanted, this.size);
    if (count <= this.taken) return;
    if (count === this.size || this.groups.length === 1) {
      for (const group of this.groups) group.taken = Math.min(group.tranches, count);
    } else {
      this.drawn ??= await this.lottery.draw(this.step, this.groups);
      for (const { group } of this.drawn.slice(this.taken, count)) group.taken++;
    }
    this.taken = count;
  }

  /** The tickets, if the tie had to be split, as a record lists them. */
  get draws() {
    const { step, lottery } = this;
    return (this.drawn ?? []).map(({ group, k, ticket }, rank) => ({
      round: lottery.round,
      product: group.product.id,
      step,
      bidder: group.bidder.id,
      k,
      ticket,
      kept: rank < this.taken,
    }));
  }
}

/** One step's groups as ties, by rising price, and at one price those marked `last` behind the others. */
export function tiesOf(lottery, step, groups) {
  const ranked = groups.filter((group) => group.tranches).sort((a, b) => a.price - b.price || !!a.last - !!b.last);
  const levels = groupBy(ranked, (group) => `${group.price} ${!!group.last}`);
  return [...levels.values()].map((level) => new Tie(lottery, step, level));
}

export async function takeFromFront(queue, wanted) {
  for (const tie of queue) {
    if (wanted <= 0) return;
    await tie.take(wanted);
    wanted -= tie.size;
  }
}

/** One bidder's offers on one product at one price are one group. */
export function offerGroups(bidder, offers) {
  return [...groupBy(offers, (offer) => `${offer.product.place} ${offer.price}`).values()].map((same) => ({
    ...same[0],
    bidder,
    tranches: sum(same, (offer) => offer.tranches),
  }));
}

export function takenFrom(queue) {
  return queue
    .flatMap((tie) => tie.groups)
    .filter((group) => group.taken)
    .map((group) => ({ ...group, tranches: group.taken }));
}
