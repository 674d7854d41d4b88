// A capacity auction's offers, costs and rulings, and the scenario that they give for each delivery year.

import { Field, groupBy, megawatts, money, sum } from "../fields.js";
import { canonical, mustEqual, objectOf, sortedIds } from "../json.js";
import { counted, fail, grouped } from "../problem.js";
import { OFF_ITS_DEADLINE, bidName } from "./bids.js";
import { AUCTION, isWithin, named } from "./chains.js";

const DECIDING = [
  "offer-confirmed",
  "cost-agreed",
  "cost-lapsed",
  "offer-ruled",
  "package-rejected",
  "package-accepted",
  "affiliates-set",
];

const keyOf = (...ids) => JSON.stringify(ids);
const text = (entry, key) => entry.body.get(key).text();
const highest = (amounts) => amounts.reduce((a, b) => Math.max(a, b), 0);

/** What stands once later entries have replaced earlier ones. One seller's chain is enough for that seller. */
export class Market {
  constructor(entries) {
    this.offers = new Map();
    this.revisions = new Map();
    this.costs = new Map();
    this.rejected = new Set();
    this.owners = new Field({});
    const findings = new Map();
    for (const entry of entries) {
      const { kind, body } = entry;
      if (kind === "offer-confirmed") this.addOffer(entry, findings);
      else if (kind === "offer-ruled") findings.set(text(entry, "finding"), entry);
      else if (kind === "package-rejected") this.rejected.add(text(entry, "bidder"));
      else if (kind === "package-accepted") this.rejected.delete(text(entry, "bidder"));
      else if (kind === "affiliates-set") this.owners = body.get("owners");
      else if (kind === "cost-agreed" || kind === "cost-lapsed") {
        this.costs.set(
          keyOf(text(entry, "product_uuid"), text(entry, "resource")),
          kind === "cost-agreed" ? body.get("cost").cents() : 0,
        );
      }
    }
    this.rulings = groupBy(findings.values(), (ruling) => keyOf(text(ruling, "product"), text(ruling, "resource")));
  }

  addOffer(offer, findings) {
    const product = text(offer, "product");
    const lots = offer.body.get("lots").items();
    const [name, bidder, finding] = [
      bidName(offer),
      text(offer, "bidder"),
      offer.body.get("revises").nullable()?.text(),
    ];
    if (finding === undefined) {
      const key = keyOf(product, bidder);
      if (offer.at < this.offers.get(key)?.at) fail(`${name} is stamped before the offer that it replaces`);
      this.offers.set(key, offer);
      return;
    }
    const key = lots.length === 1 && keyOf(product, lots[0].get("resource").text());
    const ruling = findings.get(finding);
    if (
      !ruling ||
      text(ruling, "outcome") !== "revise" ||
      keyOf(text(ruling, "product"), text(ruling, "resource")) !== key
    ) {
      fail(`${name} is a revision, but answers no ruling that calls for one`);
    }
    if (offer.at > ruling.body.get("until").moment()) fail(`${name} is stamped after the time to revise ended`);
    this.revisions.set(key, offer);
  }

  standingOffer(product, bidder) {
    return this.offers.get(keyOf(product, bidder));
  }

  /** What revisions and rulings make of one lot of an offer. */
  ruled(product, lot) {
    const key = keyOf(product, lot.get("resource").text());
    const rulings = this.rulings.get(key) ?? [];
    const having = (outcome) => rulings.filter((ruling) => text(ruling, "outcome") === outcome);
    const pricesOf = (outcome) =>
      having(outcome).flatMap((ruling) => ruling.body.get("price").nullable()?.cents() ?? []);
    const latest = this.revisions.get(key);
    const revision = rulings.some((ruling) => ruling.body.optional("voids_revision")?.flag()) ? undefined : latest;
    const blocks = (revision?.body.get("lots").items()[0] ?? lot).get("blocks").items();
    const dearest = highest(blocks.map((block) => block.get("price").cents()));
    return {
      latest,
      revision,
      blocks,
      removed: having("remove").length > 0,
      brokenLimit: pricesOf("revise").find((limit) => limit < dearest),
      floor: highest(pricesOf("raise")),
      replacements: pricesOf("replace"),
    };
  }

  scenario(year, sellers) {
    const product = year.get("id").text();
    const offers = [];
    let replacements = [];
    for (const bidder of sellers.filter((seller) => !this.rejected.has(seller))) {
      for (const lot of this.standingOffer(product, bidder)?.body.get("lots").items() ?? []) {
        const ruled = this.ruled(product, lot);
        if (ruled.removed || ruled.brokenLimit !== undefined) continue;
        const type = lot.get("type").text();
        const cost = this.costs.get(keyOf(year.get("uuid").text(), lot.get("resource").text())) ?? 0;
        const blocks = ruled.blocks.map((block) => ({
          mw: megawatts(block.get("mw").tenths()),
          price: money(Math.max(block.get("price").cents(), ruled.floor)),
          ...(type === "existing-generation" && { cost: money(Math.max(cost, ruled.floor)) }),
        }));
        offers.push({
          id: `${bidder}/${lot.get("name").text()}`,
          seller: this.owners.optional(bidder)?.text() ?? bidder,
          type,
          blocks,
        });
        replacements = replacements.concat(ruled.replacements);
      }
    }
    const mitigation = year.optional("mitigation")?.text() ?? "cost";
    return {
      format: "capacity",
      requirement: megawatts(year.get("requirement").tenths()),
      net_cone: money(year.get("net_cone").cents()),
      relevant_factor: factor(year.get("relevant_factor")),
      cap_factor: factor(year.get("cap_factor")),
      ...(mitigation !== "cost" && { mitigation }),
      ...(replacements.length && { replacement_price: money(highest(replacements)) }),
      offers,
    };
  }
}

function factor(field) {
  const { top, bottom } = field.ratio();
  return (top * 10n) % bottom ? field.value : megawatts(field.tenths());
}

/** Holds each deciding entry to its seller's chain, the window and the start of the clearing. Gives the sellers' ids. */
function checkOrder({ entries, acts, opening, started }) {
  const sellerOf = new Map(
    opening.body
      .get("seats")
      .items()
      .map((seat) => [seat.get("chain").text(), seat.get("id").text()]),
  );
  for (const entry of entries) if (entry.kind === "seated") sellerOf.set(entry.chain, text(entry, "bidder"));
  const [close, again] = acts.filter((act) => act.kind === "window-closed");
  if (again) fail("the window closed twice");
  if (started && !(close?.number < started.number)) fail("the clearing started before the window closed");
  for (const entry of entries.filter((each) => DECIDING.includes(each.kind))) {
    const bidder = entry.body.optional("bidder")?.text();
    if (bidder !== undefined && sellerOf.get(entry.chain) !== bidder)
      fail(`${named(entry)} is not in its seller's chain`);
    if (started && !(entry.chain === AUCTION ? entry.number < started.number : isWithin(entry, started))) {
      fail(`${named(entry)} was written after the clearing started`);
    }
    if (entry.kind !== "offer-confirmed" || entry.body.optional("revises")) continue;
    if (isWithin(entry, opening)) fail(`${bidName(entry)} was written before the window opened`);
    if (close && !isWithin(entry, close)) fail(`${bidName(entry)} was confirmed, but left out of the window`);
    if (close && entry.at > close.body.get("closed_at").moment())
      fail(`${bidName(entry)} is stamped after the window closed`);
  }
  return sortedIds(new Set(sellerOf.values()));
}

function deadlineWarnings({ acts, opening }) {
  const moved = acts.findLast((act) => act.kind === "window-extended" || act.kind === "window-resumed");
  const deadline = (moved ?? opening).body.get("closes_at").value;
  const close = acts.find((act) => act.kind === "window-closed");
  return close && close.body.get("closed_at").moment() !== Date.parse(deadline) ? [OFF_ITS_DEADLINE] : [];
}

function inGroupsOfThree(decimal) {
  return decimal.replace(/\B(?=(\d{3})+\.)/g, ",");
}

export function followCapacity(record) {
  const { entries, acts, opening, closing, started } = record;
  const years = opening.body.get("products").items();
  const products = years.map((year) => year.get("id").text());
  const sellers = checkOrder(record);
  const market = new Market(entries);
  const offers = entries.filter((entry) => entry.kind === "offer-confirmed");
  for (const offer of offers)
    if (!products.includes(text(offer, "product"))) fail(`${bidName(offer)} is for no year of this auction`);

  async function clear(_seed, replayed) {
    if (!started) fail("the auction closed, but its clearing never started");
    const results = [];
    for (const [at, year] of years.entries()) {
      results.push([
        products[at],
        await replayed(years.length > 1 ? `-${products[at]}` : "", market.scenario(year, sellers)),
      ]);
    }
    const cleared = acts.filter((act) => act.kind === "year-cleared");
    if (cleared.length !== years.length) fail("the record does not clear each delivery year once");
    const recorded = objectOf(cleared.map((act) => [text(act, "product"), act.body.get("result").present()]));
    mustEqual(recorded, objectOf(results), "a year's recorded result is not what the offers give");

    const awards = results.flatMap(([product, { awards, price }]) =>
      awards.map(({ offer, mw }) => ({ product, bidder: offer.split("/")[0], offer, mw, price })),
    );
    const inOrder = (list) =>
      list
        .map((award) => [canonical(award), award])
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, award]) => award);
    mustEqual(
      {
        awards: inOrder(
          closing.body
            .get("awards")
            .items()
            .map((award) => award.value),
        ),
        unfilled: closing.body.get("unfilled").value,
      },
      { awards: inOrder(awards), unfilled: objectOf(results.map(([product, result]) => [product, result.unfilled])) },
      "the recorded awards are not what the offers give",
    );
    const rows = results.map(([product, result]) => [
      product,
      result.price === null ? "None" : `$${result.price}`,
      inGroupsOfThree(megawatts(sum(result.awards, (award) => new Field(award.mw).tenths()))),
      inGroupsOfThree(result.unfilled),
      grouped(new Set(result.awards.map((award) => award.offer.split("/")[0])).size),
    ]);
    return { titles: ["Delivery year", "Price ($/MW-day)", "MW bought", "Unfilled MW", "Winners"], rows };
  }

  const inTime = `Every confirmed offer was in time, and every revision answers a ruling: ${counted(offers.length, "offer")} in all.`;
  return { products, proved: record.sealed ? [] : [inTime], warnings: deadlineWarnings(record), clear };
}
