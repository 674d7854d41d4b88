// Steps 2 and 3: each hash chain, and the ties that fix the companies' chains into the auction's.

import { sha256 } from "../crypto.js";
import { Field } from "../fields.js";
import { parseJson } from "../json.js";
import { fail } from "../problem.js";

export const AUCTION = "auction";
export const CONFIRMATIONS = ["bid-confirmed", "sealed-bid-confirmed", "offer-confirmed"];
const TIES = [
  "auction-opened",
  "round-closed",
  "window-opened",
  "window-closed",
  "clearing-started",
  "auction-closed",
  "auction-cancelled",
  "record-exported",
];
const AUCTION_ONLY = new Set([
  ...TIES,
  "round-opened",
  "round-published",
  "round-voided",
  "starting-prices-raised",
  "volume-cut",
  "affiliates-set",
  "window-cleared",
  "year-cleared",
]);
const COMPANY_ONLY = new Set([...CONFIRMATIONS, "cost-agreed", "offer-ruled", "package-accepted", "package-rejected"]);
const LARGEST_ENTRY = 20_000_000;
const LINES_AT_ONCE = 1000;
const FIRST_PREVIOUS = "0".repeat(64);
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function isTie(entry) {
  return TIES.includes(entry.kind);
}

export function isWithin(entry, tie) {
  return entry.number <= (tie.body.get("heads").optional(entry.chain)?.get("number").whole() ?? 0);
}

export function named(entry) {
  return `entry ${entry.number} (${entry.kind}) of ${entry.chain === AUCTION ? "the auction's chain" : `chain ${entry.chain}`}`;
}

export function readEntry(field) {
  return {
    auction: field.get("auction").text(),
    chain: field.get("chain").text(),
    number: field.get("number").whole(1),
    previous: field.get("previous").text(),
    kind: field.get("kind").text(),
    at: field.get("at").moment(),
    stamp: field.get("at").value,
    body: field.get("body").object() && field.get("body"),
  };
}

function readLine(line, name) {
  if (line.length > LARGEST_ENTRY) fail(`${name} is larger than the limit of 20 MB`);
  let text;
  try {
    text = utf8.decode(line);
  } catch {
    fail(`${name} is not UTF-8`);
  }
  return readEntry(new Field(parseJson(text, name), name));
}

/** The `entries` in file order, and the `chains` as a Map of lists. */
export async function readChains(bytes, auction) {
  const entries = [];
  for (let at = 0; at < bytes.length;) {
    const hashing = [];
    while (at < bytes.length && hashing.length < LINES_AT_ONCE) {
      const end = bytes.indexOf(10, at);
      const line = bytes.subarray(at, end < 0 ? bytes.length : end);
      const entry = readLine(line, `line ${entries.length + 1} of entries.jsonl`);
      if (end < 0) fail("the last line of entries.jsonl is cut short");
      entries.push(entry);
      hashing.push(sha256(line).then((hash) => (entry.hash = hash)));
      at = end + 1;
    }
    await Promise.all(hashing);
  }

  const chains = new Map();
  for (const entry of entries) {
    if (!chains.has(entry.chain)) chains.set(entry.chain, []);
    const chain = chains.get(entry.chain);
    if (entry.auction !== auction) fail(`${named(entry)} belongs to another auction`);
    if (entry.number !== chain.length + 1) fail(`an entry is missing or out of order before ${named(entry)}`);
    if (entry.previous !== (chain.at(-1)?.hash ?? FIRST_PREVIOUS)) {
      fail(`${named(entry)} does not follow the entry before it: one of the two was changed`);
    }
    if ((entry.chain === AUCTION ? COMPANY_ONLY : AUCTION_ONLY).has(entry.kind))
      fail(`${named(entry)} does not belong in that chain`);
    chain.push(entry);
  }
  return { entries, chains };
}

export function checkTies({ chains, acts, sealed, exportedAt }) {
  const last = acts.at(-1);
  if (last?.kind !== "record-exported" || last.stamp !== exportedAt)
    fail("the auction's chain does not end with this export");
  if (sealed && chains.size > 1) fail("the record says that it is sealed, but holds a company's chain");
  let reached = new Map();
  for (const tie of acts.filter(isTie)) {
    const heads = new Map();
    for (const head of tie.body.get("heads").members()) {
      const [number, hash] = [head.get("number").whole(1), head.get("hash").text()];
      heads.set(head.key, number);
      if (sealed) continue;
      const what = `${named(tie)} fixes entry ${number} of chain ${head.key}`;
      const entry = chains.get(head.key)?.[number - 1] ?? fail(`${what}, which is missing`);
      if (entry.hash !== hash) fail(`${what} as other than it is now: that chain was rewritten`);
    }
    for (const [chain, number] of reached) {
      if ((heads.get(chain) ?? 0) < number) fail(`${named(tie)} has less of chain ${chain} than an earlier entry had`);
    }
    reached = heads;
  }
  for (const [name, chain] of chains) {
    if (name !== AUCTION && chain.length !== reached.get(name)) fail(`no head covers ${named(chain.at(-1))}`);
  }
}
