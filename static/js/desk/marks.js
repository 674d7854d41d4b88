// Draws the walk-away prices on the chart of going prices. The server cannot, since it must not know them.
import { dollars, numberIn } from "./form.js";

const LINE_HEIGHT = 15;

export function markChart(steps) {
  for (const svg of document.querySelectorAll("#prices svg")) {
    for (const old of svg.querySelectorAll(".walk-away")) old.remove();
    // Each line of the grid is followed by its price.
    const grid = [...svg.querySelectorAll(".chart-grid")].map((line) => ({ ends: line.points, price: numberIn(line.nextElementSibling.textContent) }));
    if (grid.length < 2) continue;
    const [low, high] = [grid[0], grid.at(-1)];
    const [left, right, bottom] = [low.ends[0].x, low.ends[1].x, low.ends[0].y];
    const nextBelow = new Map();
    let lastLabel = Infinity;
    for (const { key, walkAway } of steps.filter((step) => step.walkAway < low.price)) nextBelow.set(key, walkAway);
    const label = (y, text) => {
      lastLabel = Math.min(y - 4, lastLabel - LINE_HEIGHT);
      draw(svg, "text", "chart-label", { x: left + 4, y: lastLabel }).textContent = text;
    };
    for (const [key, price] of nextBelow) label(bottom, `↓ ${key}: walk away at ${dollars(price, 2)}`);
    for (const { key, walkAway } of steps.filter((step) => step.walkAway >= low.price && step.walkAway <= high.price)) {
      const y = bottom + ((walkAway - low.price) / (high.price - low.price)) * (high.ends[0].y - bottom);
      draw(svg, "polyline", "chart-guide", { points: `${left},${y} ${right},${y}` });
      label(y, `${key}: walk away at ${dollars(walkAway, 2)}`);
    }
  }
}

function draw(svg, name, look, attributes) {
  const element = document.createElementNS(svg.namespaceURI, name);
  for (const [key, value] of Object.entries({ ...attributes, class: `${look} walk-away` })) element.setAttribute(key, value);
  return svg.appendChild(element);
}
