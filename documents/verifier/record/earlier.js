// Holds one export to another of the same auction: whatever the earlier one holds must recur in the later one.

import { Field } from "../fields.js";
import { counted, fail, when } from "../problem.js";
import { AUCTION, named } from "./chains.js";

export function exportTime(record) {
  return new Field(record.exportedAt).moment();
}

/** `main` is the latest record, or the latest extract if there is no record. Gives {proved, missing}. */
export function compareExports(main, other) {
  if (other.auction !== main.auction) {
    fail(`it is of another auction, "${other.name}", than ${main.file} ("${main.name}"). Check one auction at a time`);
  }
  if (other.key !== main.key) fail(`it is signed by another key than ${main.file}`);
  if (main.isExtract && other.chain !== main.chain)
    fail("it is another company's extract. Check one company's at a time");

  const otherIsLater = other.isExtract && !main.isExtract && exportTime(other) >= exportTime(main);
  const [earlier, later] = otherIsLater ? [main, other] : [other, main];
  if (earlier.opening && earlier.trial !== later.trial)
    fail(`history was rewritten: only one of it and ${main.file} says that the auction was a trial`);
  const holds = (record, chain) => (record.isExtract ? chain === record.chain : !record.sealed || chain === AUCTION);
  const shared = earlier.entries.filter((entry) => holds(later, entry.chain));
  for (const entry of shared) {
    const again = later.chains.get(entry.chain)?.[entry.number - 1];
    if (again?.hash !== entry.hash)
      fail(`history was rewritten: ${named(entry)} is ${again ? "different in" : "missing from"} the later export`);
  }
  const size = counted(shared.length, "entry", "entries");
  // The files may come in either order, and often have the same name.
  const [from, to] = [earlier, later].map(({ file, exportedAt }) => `${file} (exported on ${when(exportedAt)})`);
  return {
    proved: shared.length ? [`Nothing was rewritten from ${from} to ${to}: they agree on ${size}.`] : [],
    missing:
      main.sealed && !other.sealed
        ? ["The companies' entries could not be compared, because the later record is sealed."]
        : [],
  };
}
