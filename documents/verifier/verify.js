// From the files that a reader gave to a verdict, with no screen.

import { sha256 } from "./crypto.js";
import { Problem, fail } from "./problem.js";
import { compareExports, exportTime } from "./record/earlier.js";
import { checkExport } from "./record/export.js";
import { LARGEST_KEY, checkKey, fingerprintOf } from "./record/keys.js";
import { LARGEST_RECEIPT, checkReceipt } from "./record/receipts.js";
import { LARGEST_ZIP, looksLikeZip } from "./record/zip.js";

const TOO_LARGE = {
  export: [LARGEST_ZIP, "it is larger than the limit of 100 MB"],
  receipt: [LARGEST_RECEIPT, "it is larger than the limit of 10 MB for a receipt"],
  key: [LARGEST_KEY, "it is not a record, a receipt or a key"],
};
const UNPACKED = ["manifest.json", "manifest.sig", "entries.jsonl"];
const NEVER_PROVED = [
  "That nothing was added. Bidders sign nothing, so an invented bid shows only to the bidder, in its own extract.",
  "That every bid could get through. One that never reached the server leaves no entry.",
  "The true time, or who was at the keyboard. Times come from the server's clock, and names from its sign-in.",
  "That the lottery's seed was random, or that the seed and the bids stayed secret.",
  "That the manager followed the rulebook. Targets, eligibility, price steps, volume reductions and rulings are taken as recorded.",
  "That this export is the latest, that the bidding was competitive, or that the price is good.",
];

async function bytesOf(blob) {
  const unreadable = () => fail("it cannot be read. If it is a folder, give the zip itself, or zip the folder again");
  return new Uint8Array(await blob.arrayBuffer().catch(unreadable));
}

/** "export", "receipt" or "key", by how the file begins, and failing that by its name. */
export async function kindOf(file) {
  const start = await bytesOf(file.slice(0, 64));
  if (looksLikeZip(start) || /\.zip$/i.test(file.name)) return "export";
  return start.includes("{".charCodeAt(0)) || /\.json$/i.test(file.name) ? "receipt" : "key";
}

/** Whether it looks like one, unlike a file that was chosen by mistake. */
export async function isReceiptOrKey(file) {
  if (file.size > LARGEST_RECEIPT) return false;
  const text = (await file.text().catch(() => "")).replaceAll("\0", ""); // UTF-16 has a zero beside each letter.
  const isKey = file.size <= LARGEST_KEY && /BEGIN PUBLIC KEY|^[^{]*\b[0-9a-f]{64}\b/i.test(text);
  return isKey || text.includes('"downtick-receipt"');
}

/** A problem is told with the name of the file that has it. */
async function about(file, work) {
  try {
    return await work();
  } catch (error) {
    throw error instanceof Problem ? new Problem(`${file.name}: ${error.message}`) : error;
  }
}

async function read(file) {
  const kind = await kindOf(file);
  const [limit, sentence] = TOO_LARGE[kind];
  if (file.size > limit) fail(sentence);
  const bytes = await bytesOf(file);
  return { name: file.name, kind, bytes, hash: await sha256(bytes) };
}

async function check(files) {
  const ofKind = (kind) => files.filter((file) => file.kind === kind);
  const exports = ofKind("export");
  if (!exports.length)
    fail(`${files[0]?.name ?? "that"} is not a record. Give record.zip or extract.zip as it was downloaded`);
  for (const file of exports)
    file.record = Object.assign(await about(file, () => checkExport(file.bytes)), { file: file.name });
  // A copy that was zipped again is not an earlier export, and proves nothing more.
  const distinct = [...new Map(exports.map((file) => [file.record.manifestHash, file])).values()];
  const later = (a, b) => exportTime(b) - exportTime(a) || b.entries.length - a.entries.length;
  const [{ record }, ...others] = distinct.sort(
    ({ record: a }, { record: b }) => a.isExtract - b.isExtract || later(a, b),
  );

  const proved = [...record.proved];
  const missing = [...record.missing];
  for (const file of others) {
    const found = await about(file, () => compareExports(record, file.record));
    proved.push(...found.proved);
    missing.push(...found.missing);
  }
  const keys = ofKind("key");
  for (const file of keys) await about(file, () => checkKey(file.bytes, record));
  if (keys.length) proved.push("It is signed by the key that you gave.");
  const fates = new Set();
  for (const file of ofKind("receipt")) fates.add(await about(file, () => checkReceipt(file.bytes, record)));
  const receipts = [...fates];

  const unproved = [
    ...(keys.length
      ? []
      : [
          "Whose key signed it. Anyone can sign with a key of their own: add the key, or compare its fingerprint with the one published before bidding began.",
        ]),
    others.length || receipts.length
      ? "That the key's holder left alone whatever the receipts and earlier exports given here do not cover."
      : "That the key's holder left the record alone. It could rewrite everything and sign again, which only a receipt or an earlier record would expose.",
    ...NEVER_PROVED,
  ];
  const { name, company, trial, exportedAt, commitment, table } = record;
  const fingerprint = await fingerprintOf(record.key);
  const warnings = [
    ...(trial ? ["This auction was a trial. It binds nobody."] : []),
    ...(record.followed?.warnings ?? []).map(
      (warning) => `${warning}${trial ? "" : ", and this auction is not marked as a trial"}.`,
    ),
  ];
  return { name, company, warnings, exportedAt, commitment, table, fingerprint, proved, receipts, missing, unproved };
}

/** Takes File objects, and resolves to a report whose `verdict` is "verified" or, with a `problem`, "failed". */
export async function verify(given) {
  const files = [];
  const listed = () => files.map(({ name, hash }) => ({ name, hash }));
  try {
    if (given.some(({ name }) => UNPACKED.includes(name)))
      fail("These files were unpacked from a record. Give the zip that was downloaded, or zip their folder again");
    for (const file of given) {
      const content = await about(file, () => read(file));
      if (!files.some(({ hash }) => hash === content.hash)) files.push(content);
    }
    return { verdict: "verified", ...(await check(files)), files: listed() };
  } catch (error) {
    const expected = error instanceof Problem;
    const problem = expected ? error.message : `the check could not finish in this browser (${error})`;
    return { verdict: "failed", problem, finished: expected, files: listed() };
  }
}
