// One delivery year of a capacity auction, with the three pivotal supplier test.

import { groupBy, megawatts, money, sum } from "../fields.js";
import { grouped } from "../problem.js";
import { readById, readId, refuseNearMisses } from "./setup.js";

const EXISTING = "existing-generation";
const TYPES = [EXISTING, "planned-generation", "demand", "efficiency"];
const MOST_BLOCKS = 500_000;

/** Gives a function from cents to the most whole cents within that many times them. */
function readFactor(file, key) {
  const { top, bottom } = file.optional(key)?.ratio() ?? { top: 3n, bottom: 2n };
  if (!top) file.get(key).refuse("must be above 0");
  return (cents) => Number((BigInt(cents) * top) / bottom);
}

function readOffer(offer, lesser) {
  const existing = offer.get("type").oneOf(TYPES) === EXISTING;
  const seller = readId(offer.get("seller"));
  const blocks = offer
    .get("blocks")
    .items()
    .map((block) => {
      refuseNearMisses(block, ["price", "cost"]);
      const mw = block.get("mw").tenths() || block.get("mw").refuse("must be above 0");
      const given = block.optional("cost")?.cents() ?? 0;
      const price = existing ? (block.optional("price")?.cents() ?? given) : block.get("price").cents();
      return { seller, existing, mw, price, cost: !existing ? price : lesser ? Math.min(given, price) : given };
    });
  return { seller, blocks };
}

/** The price, and the tenths of a MW taken from each block. */
function clear(blocks, priceOf, requirement, cap) {
  const levels = [...groupBy(blocks, priceOf)].filter(([price]) => price <= cap).sort(([a], [b]) => a - b);
  const taken = new Map();
  let price = null;
  let left = requirement;
  for (const [level, tied] of levels) {
    if (!left) break;
    const offered = tied.reduce((total, block) => total + BigInt(block.mw), 0n);
    const wanted = offered < left ? Number(offered) : left;
    const shares = tied.map((block) => {
      const exact = BigInt(block.mw) * BigInt(wanted);
      return { block, mw: Number(exact / offered), remainder: exact % offered };
    });
    const spare = wanted - sum(shares, (share) => share.mw);
    shares.sort((a, b) => Number(b.remainder - a.remainder));
    shares.forEach((share, rank) => taken.set(share.block, share.mw + (rank < spare ? 1 : 0)));
    price = level;
    left -= wanted;
  }
  return { price, taken, left };
}

function pivotalSellers(relevant, requirement) {
  const sizes = [...groupBy(relevant, (block) => block.seller)]
    .map(([seller, blocks]) => ({ seller, mw: sum(blocks, (block) => block.mw) }))
    .sort((a, b) => b.mw - a.mw);
  const total = sum(sizes, (each) => each.mw);
  const largestOthers = (own) =>
    sizes
      .slice(0, 3)
      .filter((each) => each !== own)
      .slice(0, 2);
  const fails = (own) => total - own.mw - sum(largestOthers(own), (each) => each.mw) <= requirement;
  return new Set(sizes.filter(fails).map((each) => each.seller));
}

export function replayCapacity(file) {
  const requirement = file.get("requirement").tenths();
  const cap = readFactor(file, "cap_factor")(file.get("net_cone").cents());
  const relevantUpTo = readFactor(file, "relevant_factor");
  const lesser = file.optional("mitigation")?.oneOf(["cost", "lesser"]) === "lesser";
  const replacement = file.optional("replacement_price")?.cents() ?? 0;
  if (replacement > cap) file.get("replacement_price").refuse("is above the cap");
  const offers = [...readById(file.get("offers").items(MOST_BLOCKS), (offer) => readOffer(offer, lesser)).values()];
  const blocks = offers.flatMap((offer) => offer.blocks);
  if (blocks.length > MOST_BLOCKS)
    file.get("offers").refuse(`has more than the limit of ${grouped(MOST_BLOCKS)} blocks`);

  const atCost = clear(blocks, (block) => block.cost, requirement, cap).price;
  const dearestRelevant = atCost === null ? -1 : Math.min(cap, relevantUpTo(atCost));
  const failed = pivotalSellers(
    blocks.filter((block) => block.cost <= dearestRelevant),
    requirement,
  );
  const mitigated = (block) => (block.existing && failed.has(block.seller) ? block.cost : block.price);
  const { price, taken, left } = clear(blocks, mitigated, requirement, cap);
  return {
    status: "closed",
    price: price === null ? null : money(Math.max(price, replacement)),
    cost_based_price: atCost === null ? null : money(atCost),
    failed: [...new Set(offers.map((offer) => offer.seller))].filter((seller) => failed.has(seller)),
    awards: offers.flatMap(({ id, seller, blocks }) => {
      const mw = sum(blocks, (block) => taken.get(block) ?? 0);
      return mw ? [{ offer: id, seller, mw: megawatts(mw) }] : [];
    }),
    unfilled: megawatts(left),
  };
}
