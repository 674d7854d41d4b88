// "Steps for every record" in docs/record.md, for one record or extract.

import { replayScenario } from "../clearing/replay.js";
import { sha256 } from "../crypto.js";
import { canonical, mustEqual, shown } from "../json.js";
import { counted, fail } from "../problem.js";
import { followCapacity } from "./capacity.js";
import { AUCTION, CONFIRMATIONS, checkTies, named, readChains } from "./chains.js";
import { mustHoldExactly, openContainer, readJson } from "./container.js";
import { followClock } from "./rounds.js";
import { followRfp } from "./windows.js";

const CLOCK = { follow: followClock, confirmation: "bid-confirmed" };
const FORMATS = {
  "exit-price": CLOCK,
  rollback: CLOCK,
  "sealed-finish": CLOCK,
  "sealed-bid": { follow: followRfp, confirmation: "sealed-bid-confirmed" },
  capacity: { follow: followCapacity, confirmation: "offer-confirmed" },
};
/** These may stand only between the opening and the close. */
const BIDDING = [
  "round-opened",
  "round-closed",
  "round-published",
  "round-voided",
  "window-opened",
  "window-closed",
  "window-cleared",
  "clearing-started",
  "year-cleared",
];
const ALWAYS_HELD = ["entries.jsonl", "rulebook.toml"];

const LONGEST_NAME = 200;

/** A name decides nothing, so it is shown whatever it is, but never so long that it crowds out the verdict. */
function label(field) {
  const name = typeof field.present() === "string" ? field.value : shown(field.value);
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}...` : name;
}

/** Gives what was read, with sentences on what is `proved`, what is `missing`, and after a close the result's `table`. */
export async function checkExport(bytes) {
  const { manifest, files } = await openContainer(bytes);
  const auction = manifest.get("auction").text();
  manifest.get("exported_at").moment();
  const record = {
    isExtract: manifest.get("type").oneOf(["downtick-record", "downtick-extract"]) === "downtick-extract",
    auction,
    manifestHash: await sha256(canonical(manifest.value)),
    name: label(manifest.get("name")),
    trial: Boolean(manifest.get("trial").present()),
    key: manifest.get("key").value,
    exportedAt: manifest.get("exported_at").value,
    proved: ["The signature holds, and no signed file in the zip has changed."],
    missing: [],
    ...(await readChains(files.get("entries.jsonl") ?? fail("entries.jsonl is missing"), auction)),
  };
  await (record.isExtract ? checkExtract : checkRecord)(record, manifest, files);
  return record;
}

function checkExtract(extract, manifest, files) {
  mustHoldExactly(files, ["entries.jsonl"], "an extract");
  extract.chain = manifest.get("chain").text();
  extract.company = label(manifest.get("company"));
  extract.voidRounds = new Set(
    manifest
      .get("void_rounds")
      .items()
      .map((id) => id.text()),
  );
  for (const entry of extract.entries) {
    if (entry.chain !== extract.chain) fail(`the extract holds ${named(entry)}, which is not its own`);
  }
  const confirmations = extract.entries.filter((entry) => CONFIRMATIONS.includes(entry.kind)).length;
  extract.proved.push(
    `The company's chain is unbroken: ${counted(extract.entries.length, "entry", "entries")}, with ${counted(confirmations, "confirmation")}.`,
  );
  extract.missing.push("An extract holds one company's acts, so it says nothing of the result.");
}

async function checkRecord(record, manifest, files) {
  const { entries, chains, proved, missing } = record;
  record.sealed = Boolean(manifest.get("sealed").present());
  record.acts = chains.get(AUCTION) ?? [];
  checkTies(record);
  const size = counted(entries.length, "entry", "entries");
  proved.push(
    record.sealed
      ? `The auction's own chain of ${size} is unbroken.`
      : `No entry was changed, removed or moved without the signing key: ${size} in ${counted(chains.size, "unbroken chain")}, tied together.`,
  );
  const { opening, closing, cancelled } = Object.assign(record, landmarks(record));
  if (record.sealed)
    missing.push("The offers are sealed: the companies' chains are left out, so no bid could be checked.");
  if (opening) await checkOpening(record, files);
  if (closing) return checkClose(record, files);
  mustHoldExactly(files, ALWAYS_HELD, "an auction that has not closed");
  missing.push(
    `The auction ${cancelled ? "was canceled" : "had not closed"}, so this record has no seed and no result.`,
  );
}

function landmarks({ entries, acts, sealed }) {
  const only = (kind) => {
    const [first, second] = acts.filter((act) => act.kind === kind);
    return second ? fail(`${named(second)} repeats an act that can happen only once`) : first;
  };
  const [opening, closing] = [only("auction-opened"), only("auction-closed")];
  const [published, started] = [opening && only("key-published"), only("clearing-started")];
  const format = opening && FORMATS[opening.body.get("format").oneOf(Object.keys(FORMATS))];
  const unsealing =
    format?.follow === followRfp ? ["auction-closed"] : ["auction-closed", "window-closed", "round-opened"];
  for (const act of acts) {
    if (sealed && unsealing.includes(act.kind))
      fail(`the companies' chains are withheld, although the record has ${named(act)}`);
    if (!BIDDING.includes(act.kind) && act !== closing) continue;
    if (!(act.number > opening?.number)) fail(`${named(act)} comes before the auction opened`);
    if (act.number > closing?.number) fail(`${named(act)} comes after the auction closed`);
  }
  for (const entry of entries) {
    if (CONFIRMATIONS.includes(entry.kind) && entry.kind !== format?.confirmation) {
      fail(`${named(entry)} has no place in ${format ? "an auction of this format" : "an auction that never opened"}`);
    }
  }
  return {
    opening,
    closing,
    published,
    started,
    format,
    cancelled: acts.some((act) => act.kind === "auction-cancelled"),
  };
}

async function checkOpening(record, files) {
  const { opening, published } = record;
  if (!(published?.number < opening.number)) fail("no key was published before the auction opened");
  if (published.body.get("key").value !== record.key)
    fail("the record is not signed by the key published when the auction opened");
  const rulebook = files.get("rulebook.toml") ?? fail("rulebook.toml is missing");
  if ((await sha256(rulebook)) !== opening.body.get("rulebook_sha256").value) {
    fail("rulebook.toml is not the rulebook that the auction opened with");
  }
  record.commitment = opening.body.get("commitment").text();
  record.followed = record.format.follow(record);
  record.voidRounds = record.followed.voidRounds;
  record.proved.push("The key and the rulebook are those that the auction opened with.", ...record.followed.proved);
}

async function checkClose(record, files) {
  const { opening, followed, commitment } = record;
  const read = [...ALWAYS_HELD];
  const file = (name) => {
    read.push(name);
    return readJson(files.get(name) ?? fail(`${name} is missing, and a closed auction calls for it`), name);
  };
  const revealed = file("seed.json");
  const seed = revealed.get("seed").text();
  const bidders = opening.body
    .get("seats")
    .items()
    .map((seat) => seat.get("id").text());
  const hash = await sha256(canonical(["downtick-lottery-1", seed, bidders, followed.products]));
  if (hash !== commitment || hash !== revealed.get("commitment").value) {
    fail("the seed does not match the commitment made before bidding began");
  }

  record.table = await followed.clear(seed, async (suffix, scenario, watch) => {
    const [scenarioName, resultName] = [`scenario${suffix}.json`, `result${suffix}.json`];
    mustEqual(file(scenarioName).value, scenario, `${scenarioName} does not follow from the recorded acts`);
    const result = await replayScenario(scenario, scenarioName, watch);
    if (result.refusal) {
      const { bidder, round, rule } = result.refusal;
      fail(
        `a replay refuses ${bidder === null ? "" : `the bid of ${bidder} in `}round ${round}, by the rule "${rule}"`,
      );
    }
    if (result.status !== "closed") fail("a replay of the recorded bids does not close the auction");
    mustEqual(file(resultName).value, result, `${resultName} is not what a replay gives`);
    return result;
  });
  mustHoldExactly(files, read, "a closed auction");
  record.proved.push(
    "The lottery that breaks ties was fixed before anyone bid: its seed matches the commitment in the opening.",
    "This page cleared the auction again from the recorded bids, with its own program. " +
      "It reached the same winners, quantities and prices, and every result that was recorded on the way.",
  );
}
