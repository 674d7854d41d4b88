// The cost sheet's text, read as steps. Nothing in this folder makes a request.
import { formLines, numberIn, units } from "./form.js";

// Gives { steps, faults }. A product's steps are in the order in which it would be supplied: lowest walk-away first.
export function readSheet(text) {
  const keys = new Map(Object.entries(units).flatMap(([code, { name }]) => [[name.toLowerCase(), code], [code.toLowerCase(), code]]));
  for (const { key } of formLines()) keys.set(key.toLowerCase(), key);
  const [steps, faults] = [[], []];
  for (const [place, row] of text.split(/\r?\n/).entries()) {
    const [name, ...cells] = cellsOf(row);
    while (cells.at(-1) === "") cells.pop(); // A spreadsheet saves the empty cells around its figures too.
    if (!name && !cells.length) continue;
    const [key, figures] = [keys.get(name.toLowerCase()), cells.map(numberIn)];
    if (!steps.length && !faults.length && !key && figures.every(Number.isNaN) && cells.length === 3) continue; // Headings.
    const [quantity, cost, walkAway] = figures;
    const isWhole = Number.isInteger(quantity) || !Object.hasOwn(units, key);
    if (!key) faults.push(`Line ${place + 1}: “${name}” is not one of ${[...new Set(keys.values())].join(", ")}.`);
    else if (cells.length !== 3 || figures.some(Number.isNaN)) faults.push(`Line ${place + 1}: give a quantity, a cost and a walk-away price.`);
    else if (!quantity || !isWhole) faults.push(`Line ${place + 1}: give a quantity above 0, and tranches whole.`);
    else steps.push({ key, quantity, cost, walkAway: Math.ceil(walkAway * 100 - 1e-6) / 100 });
  }
  return { steps: steps.sort((one, other) => one.walkAway - other.walkAway), faults };
}

export function asCsv(text) {
  const quoted = (cell) => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return text.split(/\r?\n/).map((row) => cellsOf(row).map(quoted).join(",")).join("\r\n");
}

function cellsOf(row) {
  const cells = row.includes("\t") ? row.split("\t") : row.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/);
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1").replaceAll('""', '"'));
}
