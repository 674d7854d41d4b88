// Holds one export to another of the same auction: whatever the earlier one holds must recur in the later one.

import { Field } from "../fields.js";
import { counted, fail } from "../problem.js";
import { AUCTION, named } from "./chains.js";

export function exportTime(record) {
  return new Field(record.exportedAt).moment();
}

/** `main` is the latest record, or the latest extract if there is no record. Gives {proved, missing}. */
export function compareExports(main, other, otherName) {
  if (other.auction !== main.auction) fail(`it is of another auction, "${other.name}". Check one auction at a time`);
  if (other.key !== main.key) fail("it is signed by another key than the later export");
  if (main.isExtract && other.chain !== main.chain)
    fail("it is another company's extract. Check one company's at a time");

  const otherIsLater = other.isExtract && !main.isExtract && exportTime(other) >= exportTime(main);
  const [earlier, later] = otherIsLater ? [main, other] : [other, main];
  const holds = (record, chain) => (record.isExtract ? chain === record.chain : !record.sealed || chain === AUCTION);
  const shared = earlier.entries.filter((entry) => holds(later, entry.chain));
  for (const entry of shared) {
    const again = later.chains.get(entry.chain)?.[entry.number - 1];
    if (again?.hash !== entry.hash)
      fail(`history was rewritten: ${named(entry)} is ${again ? "different in" : "missing from"} the later export`);
  }
  const size = counted(shared.length, "entry", "entries");
  return {
    proved: shared.length ? [`Nothing was rewritten between ${otherName} and this export: they agree on ${size}.`] : [],
    missing:
      main.sealed && !other.sealed
        ? ["The companies' entries could not be compared, because the later record is sealed."]
        : [],
  };
}
