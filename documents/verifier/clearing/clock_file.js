// Reads a clock scenario. Whatever is given by product becomes a list in the products' order.

import { readKeyed, readProduct, readSetup, refuseNearMisses } from "./setup.js";

const MOST_BIDS = 500_000;
const MOST_QUANTITIES = 3_000_000;

export function readClock(file) {
  const setup = readSetup(file, "reservation_price");
  const products = [...setup.products.values()];
  if (setup.format === "sealed-finish" && products.length > 1)
    file.get("products").refuse("must be exactly one product");

  function byProduct(field, read) {
    const given = field ? readKeyed(field, setup.products, "product", read) : new Map();
    return products.map((product) => given.get(product));
  }

  function readBid(bid) {
    refuseNearMisses(bid, ["withdraw", "priorities"]);
    return {
      tranches: byProduct(bid.get("tranches"), (each) => each.whole()).map((count) => count ?? 0),
      withdraw: byProduct(bid.optional("withdraw"), (each) => ({
        tranches: each.get("tranches").whole(),
        price: each.get("exit_price").cents(),
      })),
      priorities: readPriorities(bid.optional("priorities")),
    };
  }

  function readPriorities(field) {
    const ranked = field?.items().map((each) => readProduct(each, setup).place) ?? [];
    return new Set(ranked).size === ranked.length ? ranked : field.refuse("repeats a product");
  }

  let targets = products.map((product) => product.target);
  function readRound(round) {
    refuseNearMisses(round, ["targets"]);
    const prices = byProduct(round.get("prices"), (each) => each.cents());
    for (const product of products) round.get("prices").get(product.id).present();
    const cut = byProduct(round.optional("targets"), (each) => {
      const before = targets[setup.products.get(each.key).place];
      return each.whole() <= before ? each.value : each.refuse(`raises the target from ${before} to ${each.value}`);
    });
    targets = targets.map((target, place) => cut[place] ?? target);
    return { prices, targets, bids: readKeyed(round.get("bids"), setup.bidders, "bidder", readBid) };
  }

  const readSealedBid = (bid) =>
    bid.items().map((offer) => ({
      product: products[0],
      tranches: offer.get("tranches").whole(),
      price: offer.get("price").centsRoundedUp(),
    }));

  const mostRounds = Math.floor(
    Math.min(MOST_BIDS, MOST_QUANTITIES / products.length) / Math.max(1, setup.bidders.size),
  );
  const closing = file.optional("closing");
  const sealed = file.optional("sealed");
  return {
    ...setup,
    keepsDefaultRank: file.optional("default_rank")?.oneOf(["kept", "lapses"]) === "kept",
    closing: closing && { rounds: closing.get("rounds").whole(1), freePercent: closing.get("free_percent").ratio() },
    rounds: file.get("rounds").items(mostRounds).map(readRound),
    sealed: sealed && readKeyed(sealed, setup.bidders, "bidder", readSealedBid),
  };
}
