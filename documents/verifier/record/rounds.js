// A clock auction's acts, in order.

import { mustEqual, objectOf } from "../json.js";
import { counted, fail } from "../problem.js";
import { OFF_ITS_DEADLINE, checkAwards, placeBids, timeliness, trancheProducts, trancheTable } from "./bids.js";
import { isTie, named } from "./chains.js";

const merged = (...objects) => Object.assign(objectOf(), ...objects);

class Clock {
  constructor({ opening }) {
    this.setup = opening.body.get("setup");
    this.opened = new Map();
    this.standing = [];
    this.voided = new Set();
    this.cuts = new Map();
  }

  cutOf(id) {
    return this.cuts.get(id) ?? objectOf();
  }

  /** The round that an act names. It must have opened. */
  roundOf(act) {
    return (
      this.opened.get(act.body.get("round_id").text()) ?? fail(`${named(act)} is for a round that was never opened`)
    );
  }

  open(act) {
    const { body } = act;
    const [id, number, before] = [body.get("round_id").text(), body.get("round").whole(1), this.standing.at(-1)];
    const name = `round ${number}`;
    const [sealed, prices] = [body.get("sealed").flag(), body.get("prices").object()];
    if (this.opened.has(id) || this.voided.has(id)) fail(`${name} opened twice, or after it was voided`);
    if (before && !before.published) fail(`${name} opened before ${before.name} was published`);
    if (number !== this.standing.length + 1 || before?.sealed) fail(`${name} opened out of turn`);

    const targets = before
      ? merged(before.targets, this.cutOf(before.id))
      : objectOf(
          this.setup
            .get("products")
            .items()
            .map((each) => [each.get("id").text(), each.get("target").whole()]),
        );
    mustEqual(body.get("targets").value, targets, `the targets of ${name} do not follow from those before`);
    if (!before) {
      mustEqual(prices, this.startingPrices ?? prices, "round 1 opened again at prices that were not recorded");
      this.startingPrices = prices;
    } else if (!sealed) {
      mustEqual(
        prices,
        before.published.body.get("report").get("next_prices").value,
        `the prices of ${name} are not those announced`,
      );
    }
    const deadline = body.get("ends_at").moment();
    const round = { id, number, name, sealed, prices, targets, deadline, tieBefore: this.lastTie, bids: new Map() };
    this.opened.set(id, round);
    this.standing.push(round);
  }

  /** Pauses and schedules also touch other phases, which have no bearing on a bid. */
  moveDeadline(act, deadline) {
    const round = deadline !== undefined && this.opened.get(act.body.get("round_id").present());
    if (round && !round.close) round.deadline = deadline;
  }

  extend(act) {
    const round = this.roundOf(act);
    if (round.close) fail(`${named(act)} extends ${round.name} after it closed`);
    round.deadline = act.body.get("ends_at").moment();
  }

  close(act) {
    const round = this.roundOf(act);
    if (round.close || this.voided.has(round.id)) fail(`${round.name} closed twice, or after it was voided`);
    if (act.body.get("deadline").moment() !== round.deadline || act.at < round.deadline) {
      fail(`${round.name} did not close at the deadline in force`);
    }
    round.close = act;
  }

  cut({ body }) {
    const id = body.get("round_id").text();
    this.cuts.set(id, merged(this.cutOf(id), body.get("targets").object()));
  }

  publish(act) {
    const round = this.roundOf(act);
    if (!round.close) fail(`${named(act)} publishes ${round.name} before it closed`);
    if (round.published || this.voided.has(round.id)) fail(`${round.name} was published twice, or after it was voided`);
    round.published = act;
  }

  void(act) {
    const id = act.body.get("round_id").text();
    if (this.opened.has(id) && this.standing.pop()?.id !== id)
      fail(`${named(act)} voids a round that is not the latest`);
    this.voided.add(id);
  }

  raise(act) {
    const round = this.roundOf(act);
    if (round !== this.standing.at(-1) || round.number !== 1 || !round.close)
      fail(`${named(act)} does not follow the close of round 1`);
    this.startingPrices = act.body.get("prices").object();
  }
}

const reschedule = (clock, act) => clock.moveDeadline(act, act.body.get("phase_ends_at").nullable()?.moment());
const ACTS = new Map([
  ["round-opened", (clock, act) => clock.open(act)],
  ["round-extended", (clock, act) => clock.extend(act)],
  ["resumed", reschedule],
  ["schedule-changed", reschedule],
  ["phase-ended-early", (clock, act) => clock.moveDeadline(act, act.at)],
  ["round-closed", (clock, act) => clock.close(act)],
  ["volume-cut", (clock, act) => clock.cut(act)],
  ["round-published", (clock, act) => clock.publish(act)],
  ["round-voided", (clock, act) => clock.void(act)],
  ["starting-prices-raised", (clock, act) => clock.raise(act)],
]);

export function followClock(record) {
  const { opening, closing } = record;
  const clock = new Clock(record);
  for (const act of record.acts.slice(opening.number - 1)) {
    ACTS.get(act.kind)?.(clock, act);
    if (isTie(act)) clock.lastTie = act;
  }
  for (const { id, name, published } of clock.opened.values()) {
    if (published)
      mustEqual(
        published.body.get("cut").value,
        clock.cutOf(id),
        `the volume reduction published in ${name} is not the one recorded`,
      );
  }
  const bids = placeBids(record, "bid-confirmed", (bid, name) => {
    const round = clock.opened.get(bid.body.get("round_id").text());
    return round?.number === bid.body.get("round").whole()
      ? round
      : fail(`${name} is for a round that was never opened`);
  });
  const voidRounds = clock.opened.size - clock.standing.length;
  const endedEarly = record.acts.some((act) => act.kind === "phase-ended-early");
  const clockRounds = clock.standing.filter((round) => !round.sealed);

  function scenario(seed) {
    const bidsOf = (round) => objectOf([...round.bids].map(([bidder, bid]) => [bidder, bid.body.get("bid").present()]));
    const rounds = clockRounds.map((round) => {
      const targets = clock.cutOf(round.id);
      return { prices: round.prices, bids: bidsOf(round), ...(Object.keys(targets).length && { targets }) };
    });
    const last = clock.standing.at(-1);
    return merged(clock.setup.object(), { seed, rounds }, last?.sealed && { sealed: bidsOf(last) });
  }

  async function clear(seed, replayed) {
    for (const round of clock.standing) if (!round.close) fail(`the auction closed before ${round.name} did`);
    const result = await replayed("", scenario(seed));
    clockRounds.forEach(({ name, published }, at) => {
      mustEqual(
        published?.body.get("result").value,
        result.rounds[at],
        `the published result of ${name} is not what the bids give`,
      );
    });
    checkAwards(closing, result);
    return trancheTable(opening, result);
  }

  return {
    products: trancheProducts(opening),
    pricesOf: (bid) => clock.opened.get(bid.body.get("round_id").value)?.prices,
    voidRounds: clock.voided,
    warnings: endedEarly ? [OFF_ITS_DEADLINE] : [],
    proved: [
      timeliness(bids, clock.opened.size, "round"),
      "Each round opened in turn, with the prices and targets announced for it" +
        (endedEarly ? "." : ", and none closed before its deadline.") +
        (voidRounds
          ? ` The manager declared ${counted(voidRounds, "round")} void, and no bid in a void round counts.`
          : ""),
    ],
    clear,
  };
}
