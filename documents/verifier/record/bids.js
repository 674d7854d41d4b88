// What clock rounds and an RFP's windows share: holding each bid to its period, and the awards to the replay.

import { groupBy, sum } from "../fields.js";
import { mustEqual } from "../json.js";
import { counted, fail, grouped } from "../problem.js";
import { isWithin } from "./chains.js";

export const OFF_ITS_DEADLINE =
  "Bidding or another phase did not always end at the announced deadline. Only a demo or a trial may do that";

export function bidName(entry) {
  return `${entry.kind === "offer-confirmed" ? "offer" : "bid"} ${entry.body.get("confirmation").text()}`;
}

/**
 * Puts each bidder's last entry of `kind` in the `bids` of its period, and gives the number of confirmations.
 * A period is {name, tieBefore, deadline, close, bids}. `periodOf` finds a bid's, or fails.
 */
export function placeBids({ entries, opening }, kind, periodOf) {
  const chainOf = new Map(
    opening.body
      .get("seats")
      .items()
      .map((seat) => [seat.get("id").text(), seat.get("chain").text()]),
  );
  const removals = groupBy(
    entries.filter((entry) => entry.kind === "bidder-removed"),
    (entry) => entry.body.get("bidder").text(),
  );
  const bids = entries.filter((entry) => entry.kind === kind);
  for (const bid of bids) {
    const bidder = bid.body.get("bidder").text();
    const name = `${bidName(bid)} of ${bidder}`;
    if (chainOf.get(bidder) !== bid.chain) fail(`${name} is not in that bidder's chain`);
    const period = periodOf(bid, name);
    if (isWithin(bid, period.tieBefore)) fail(`${name} was written before ${period.name} opened`);
    if (period.close && !isWithin(bid, period.close)) fail(`${name} was confirmed, but left out of ${period.name}`);
    if (bid.at > period.deadline) fail(`${name} is stamped after the deadline of ${period.name}`);
    if (bid.at < period.bids.get(bidder)?.at) fail(`${name} is stamped before the bid that it replaces`);
    if (removals.get(bidder)?.some((removal) => bid.at > removal.at))
      fail(`${name} is stamped after that bidder was removed`);
    period.bids.set(bidder, bid);
  }
  return bids.length;
}

/** The ids in the lottery's commitment, after the bidders'. */
export function trancheProducts(opening) {
  return opening.body
    .get("setup")
    .get("products")
    .items()
    .map((product) => product.get("id").text());
}

export function checkAwards(closing, result) {
  for (const key of ["awards", "unfilled"]) {
    mustEqual(
      { [key]: closing.body.get(key).value },
      { [key]: result[key] },
      "the recorded awards are not what the bids give",
    );
  }
}

/** The result by product, without the winners' names. */
export function trancheTable(opening, { awards, unfilled }) {
  const rows = trancheProducts(opening).map((product) => {
    const won = awards.filter((award) => award.product === product);
    const prices = [...new Set(won.map((award) => award.price))].sort((a, b) => a - b);
    return [
      product,
      prices.length > 1 ? `$${prices[0]} to $${prices.at(-1)}` : prices.length ? `$${prices[0]}` : "None",
      grouped(sum(won, (award) => award.tranches)),
      grouped(unfilled[product]),
      grouped(new Set(won.map((award) => award.bidder)).size),
    ];
  });
  return { titles: ["Product", "Price ($/MWh)", "Tranches bought", "Unfilled", "Winners"], rows };
}

export function timeliness(bids, periods, noun) {
  return `Every confirmed bid was in time, and none was left out of its ${noun}: ${counted(bids, "bid")} in ${counted(periods, noun)}.`;
}
