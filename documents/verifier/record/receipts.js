// Holds a record or an extract to a signed receipt, and says what became of the bid.

import { fromHex, isSigned, sha256 } from "../crypto.js";
import { Field, money } from "../fields.js";
import { canonical, difference, isObject, mustEqual, objectOf } from "../json.js";
import { fail } from "../problem.js";
import { bidName } from "./bids.js";
import { Market } from "./capacity.js";
import { CONFIRMATIONS, readEntry } from "./chains.js";
import { mustBeVersion1, readJson } from "./container.js";

export const LARGEST_RECEIPT = 10_000_000;

export async function checkReceipt(bytes, record) {
  const receipt = readJson(bytes, "the receipt");
  if (!isObject(receipt.value) || receipt.value.type !== "downtick-receipt") {
    fail("this is not a receipt. Give a record as the zip that was downloaded, not what it unpacks to");
  }
  mustBeVersion1(receipt);
  const signed = canonical(objectOf(Object.entries(receipt.value).filter(([key]) => key !== "signature")));
  if (!(await isSigned(signed, fromHex(receipt.get("signature").hex(64)), receipt.get("key").hex(32)))) {
    fail("the receipt does not match its signature");
  }
  const bid = readEntry(receipt.get("entry"));
  if (!CONFIRMATIONS.includes(bid.kind)) fail("the receipt is not for a bid or an offer");
  if (bid.auction !== record.auction) fail("the receipt is for another auction");
  if (receipt.value.key !== record.key) fail("the receipt is signed by another key than the record");
  if (record.sealed)
    fail("the offers are still sealed, so this record cannot answer for a receipt. The seller's extract can");
  if (record.isExtract && bid.chain !== record.chain) fail("the receipt is another company's");

  const chain = record.chains.get(bid.chain) ?? [];
  const found = chain[bid.number - 1];
  if (found?.hash !== (await sha256(canonical(receipt.value.entry)))) fail(whyAbsent(bid, chain, record));
  if (!record.isExtract) {
    if (receipt.get("commitment").value !== record.commitment)
      fail("the lottery was changed since the receipt was signed");
    const prices = record.followed.pricesOf?.(found) ?? null;
    mustEqual(prices, receipt.get("prices").value, `the prices of ${periodName(bid)} were changed since the receipt`);
  }
  const fate = (bid.kind === "offer-confirmed" ? offerFate : bidFate)(found, chain, record);
  return `The receipted ${bidName(bid)} (${periodName(bid)}) is here, unchanged${fate}`;
}

function periodName({ kind, body }) {
  if (kind === "offer-confirmed") return body.get("product").text();
  const noun = kind === "bid-confirmed" ? "round" : "window";
  return `${noun} ${body.get(noun).whole()}`;
}

function whyAbsent(bid, chain, record) {
  const name = bidName(bid);
  const namesake = chain.find((entry) => entry.kind === bid.kind && bidName(entry) === name);
  if (namesake) {
    const change = difference(
      { body: namesake.body.value, at: namesake.stamp },
      { body: bid.body.value, at: bid.stamp },
    );
    if (change) return `${name} was altered since its receipt: ${change}`;
    const moved = namesake.number !== bid.number || namesake.previous !== bid.previous;
    return moved
      ? `an entry before ${name} was changed, added or dropped since its receipt`
      : `${name} was altered since its receipt`;
  }
  const later = chain.length < bid.number && !record.closing && bid.at >= new Field(record.exportedAt).moment();
  return later
    ? `${name} is not here, but its receipt is later than this export. Download a new one`
    : `${name} was dropped: it has a signed receipt`;
}

const STANDS = ", and no later one replaced it.";
const doesNotCount = (why) => `. It does not count: ${why}.`;
const replacedBy = (entry) => doesNotCount(`it was replaced by ${bidName(entry)}`);

function bidFate(bid, chain, record) {
  const key = bid.kind === "bid-confirmed" ? "round_id" : "window";
  const period = bid.body.get(key).present();
  if (record.voidRounds?.has(period)) return doesNotCount("that round was declared void");
  const last = chain.findLast((entry) => entry.kind === bid.kind && entry.body.get(key).value === period);
  return last === bid ? STANDS : replacedBy(last);
}

function offerFate(offer, chain) {
  const market = new Market(chain);
  const [product, bidder] = [offer.body.get("product").text(), offer.body.get("bidder").text()];
  const lots = offer.body
    .get("lots")
    .items()
    .map((lot) => ({ name: lot.get("name").text(), ...market.ruled(product, lot) }));
  const isRevision = Boolean(offer.body.optional("revises"));
  const last = isRevision ? lots[0].latest : market.standingOffer(product, bidder);
  if (last !== offer) return replacedBy(last);
  if (market.rejected.has(bidder)) return doesNotCount("the seller's package was rejected");
  if (isRevision && !lots[0].revision) return doesNotCount("the monitor then let the offer of the window stand");
  const changes = lots.flatMap(({ name, revision, removed, brokenLimit, floor, blocks }) => {
    if (removed) return `${name} was removed by the monitor`;
    if (brokenLimit !== undefined)
      return `${name} is left out while it is above the monitor's limit of $${money(brokenLimit)}`;
    const raised = blocks.some((block) => block.get("price").cents() < floor);
    return [
      ...(revision && !isRevision ? [`${name} was revised by ${bidName(revision)}`] : []),
      ...(raised ? [`${name} was raised to $${money(floor)} by the monitor`] : []),
    ];
  });
  return changes.length ? `. It does not count as confirmed: ${changes.join("; ")}.` : STANDS;
}
