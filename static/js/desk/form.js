// Reads any format's bid form. A line has `data-line`, a quantity's field, and a price's field or `data-price`.
// `data-line` names a product, or in a capacity offer a resource. Without a name, it is of the only product.
export const units = JSON.parse(document.getElementById("units").textContent);
const [firstProduct] = Object.keys(units);

// NaN for anything but a plain figure, such as "1,5", which could be read two ways.
export function numberIn(text) {
  const plain = text.trim().replace(/^\$\s*/, "");
  return /^(\d+|\d{1,3}(,\d{3})+)(\.\d+)?$/.test(plain) ? Number(plain.replaceAll(",", "")) : NaN;
}

// A line's `from` is how much of the cost sheet comes before it: what is held already, and the lines above.
export function formLines() {
  const reached = new Map();
  return [...document.querySelectorAll("[data-line]")].map((element) => {
    const [quantityField, priceField] = element.querySelectorAll("input");
    const key = element.dataset.line || firstProduct;
    const typed = quantityField.value.trim() ? numberIn(quantityField.value) : 0;
    const quantity = quantityField.inputMode === "numeric" && !Number.isInteger(typed) ? NaN : typed;
    const price = numberIn(priceField?.value || (element.dataset.price ?? ""));
    const unit = Object.hasOwn(units, key) ? units[key] : units[firstProduct];
    const from = reached.get(key) ?? Number(element.dataset.denied ?? element.closest("[data-kept]")?.dataset.kept ?? 0);
    reached.set(key, from + quantity);
    return { key, unit, from, quantity, price, quantityField, priceField, terms: element.dataset };
  });
}

// What the form's lines leave the company bound to supply, as bidding/stakes.py has it. `beside` is the part not typed.
export function stakes() {
  const lines = formLines().map((line) => (line.priceField ? line : withKeptBack(line)));
  const won = document.querySelector("[data-kept-at]")?.dataset;
  if (!won) return lines;
  return [{ ...lines[0], from: 0, quantity: Number(won.kept), beside: Number(won.kept), price: Number(won.keptAt) }, ...lines];
}

function withKeptBack(line) {
  const [held, most, denied] = [line.terms.held, line.terms.most, line.terms.denied].map(Number);
  let [retained, price] = [0, line.price];
  for (const hold of line.terms.keptBack.split(" ").filter(Boolean)) {
    const [kind, tranches, at] = hold.split(":");
    const staying = kind === "withdrawal" ? Math.max(0, Math.min(tranches, most - line.quantity - retained)) : 0;
    retained += staying;
    if (staying || kind === "rollback" || (kind === "switch" && line.quantity <= held)) price = Math.max(price, at);
  }
  return { ...line, from: 0, quantity: line.quantity + denied + retained, beside: denied + retained, price };
}

export function type(field, value) {
  field.value = value;
  if (value !== "") field.closest("details")?.setAttribute("open", "");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

export function figure(amount, places = 0) {
  return amount.toLocaleString("en-US", { minimumFractionDigits: places, maximumFractionDigits: places });
}

export function dollars(amount, places = 0) {
  return `${amount < 0 ? "−" : ""}$${figure(Math.abs(amount), places)}`;
}
