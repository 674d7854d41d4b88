// A row or a column pasted from a spreadsheet fills the quantities, from the field that it is pasted into.
// Where lines have prices, two columns fill both.
import { formLines, numberIn, type } from "./form.js";

document.addEventListener("paste", (event) => {
  const lines = formLines();
  const first = lines.findIndex((line) => line.quantityField === event.target);
  let rows = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r?\n/).map((row) => row.split("\t"));
  if (first < 0 || rows.flat().length < 2) return;
  event.preventDefault();
  const hasPrices = Boolean(lines[first].priceField);
  if (rows.length === 1 && !(hasPrices && rows[0].length === 2)) rows = rows[0].map((cell) => [cell]);
  const fault = faultOf(rows, lines.length - first, hasPrices ? 2 : 1);
  const state = document.getElementById("paste-state");
  Object.assign(state, { textContent: fault ? `Nothing was pasted: ${fault}` : "", className: fault ? "error" : "" });
  if (fault) return state.scrollIntoView({ block: "nearest" });
  for (const [place, [quantity, price]] of rows.entries()) {
    const line = lines[first + place];
    type(line.quantityField, quantity.trim() || (hasPrices ? "" : "0"));
    if (price !== undefined) type(line.priceField, price.trim());
  }
});

function faultOf(rows, room, columns) {
  const odd = rows.flat().find((cell) => cell.trim() && Number.isNaN(numberIn(cell)));
  if (odd) return `“${odd}” is not a figure.`;
  if (rows.some((row) => row.length > columns)) return `paste one row or ${columns > 1 ? "at most two columns" : "one column"}.`;
  return rows.length > room ? `it has ${rows.length} quantities, and the form has ${room} from that field on.` : "";
}
