// The sealed-bid request for proposals.

import { sum } from "../fields.js";
import { objectOf } from "../json.js";
import { Lottery, offerGroups, takeFromFront, takenFrom, tiesOf } from "./lottery.js";
import { Refusal, outcome, readKeyed, readProduct, readSetup } from "./setup.js";

function readRfp(file) {
  const setup = readSetup(file, "benchmark");
  for (const product of file.get("products").items()) {
    product.optional("reservation_price")?.refuse("has no place in a sealed-bid file");
  }
  const readOffer = (offer) => ({
    product: readProduct(offer.get("product"), setup),
    tranches: offer.get("tranches").whole(1),
    price: offer.get("price").cents(),
  });
  const readWindow = (window) =>
    readKeyed(window.get("bids"), setup.bidders, "bidder", (bid) => bid.items().map(readOffer));
  return {
    ...setup,
    uniform: file.optional("pricing")?.oneOf(["pay-as-bid", "uniform"]) === "uniform",
    supplemental: file.optional("supplemental")?.flag() ?? false,
    windows: file.get("windows").items().map(readWindow),
  };
}

function brokenRule(offers, eligibility, open) {
  const wanted = open.map(() => 0);
  for (const offer of offers) wanted[offer.product.place] += offer.tranches;
  if (!eligibility) return "no-eligibility";
  if (sum(wanted) > eligibility) return "over-eligibility";
  if (wanted.some((count, p) => count > open[p])) return "over-target";
  return offers.some((offer) => offer.price <= 0) ? "sealed-price" : null;
}

/** `onWindow` is told of each window: what it `wanted`, the `result` so far and its `draws`. */
export async function replayRfp(file, onWindow = () => {}) {
  const rfp = readRfp(file);
  const products = [...rfp.products.values()];
  const targets = products.map((product) => product.target);
  const open = [...targets];
  const eligibility = new Map([...rfp.bidders.values()].map((bidder) => [bidder, bidder.eligibility]));
  const lottery = new Lottery(rfp.seed);
  let result = { status: "open" };
  let won = [];

  for (const [index, bids] of rfp.windows.entries()) {
    const number = index + 1;
    if (result.status === "closed") throw new Refusal(number, null, "auction-closed");
    const groups = [...eligibility].flatMap(([bidder, most]) => {
      const rule = bids.has(bidder) && brokenRule(bids.get(bidder), most, open);
      if (rule) throw new Refusal(number, bidder.id, rule);
      return offerGroups(bidder, bids.get(bidder) ?? []);
    });

    lottery.startRound(number);
    const wanted = objectOf(products.map((product, p) => [product.id, open[p]]));
    let draws = [];
    for (const [p, product] of products.entries()) {
      const considered = groups.filter(
        (group) => group.product === product && (number > 1 || group.price < product.limit),
      );
      const queue = tiesOf(lottery, "sealed", considered);
      await takeFromFront(queue, open[p]);
      draws = draws.concat(queue.flatMap((tie) => tie.draws));
      const taken = takenFrom(queue);
      for (const { bidder, tranches } of taken) {
        open[p] -= tranches;
        eligibility.set(bidder, eligibility.get(bidder) - tranches);
      }
      won = won.concat(rfp.uniform ? taken.map((each) => ({ ...each, price: taken.at(-1).price })) : taken);
    }
    const bought = outcome(rfp, won, targets);
    const again = number === 1 && rfp.supplemental && open.some(Boolean);
    result = again ? { status: "supplemental-window" } : { status: "closed", ...bought };
    onWindow({ wanted, draws, result: { ...result, ...bought } });
  }
  return result;
}
