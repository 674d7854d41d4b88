// Replaces a page's live regions: elements with an id and `data-live`. The server sends those whose digest has
// changed (auction/regions.py), or of a long list only its newest items.
// `data-announce` gives words for screen readers.
const speaker = Object.assign(document.createElement("p"), { id: "announcer", className: "visually-hidden" });
speaker.setAttribute("aria-live", "polite");
document.body.append(speaker);
const digests = new Map(document.body.dataset.digests.split(" ").map((pair) => pair.split("=")));

export function heldRegions() {
  return [...document.querySelectorAll("[data-live]")].map(({ id }) => `${id}=${digests.get(id) ?? ""}`).join(" ");
}

export function replaceRegions(changed) {
  const announced = announcement();
  for (const [id, { digest, html, partial }] of Object.entries(changed)) {
    const region = document.getElementById(id);
    if (!region) continue;
    digests.set(id, digest);
    const next = Object.assign(document.createElement("template"), { innerHTML: html }).content.firstElementChild;
    if (partial) replace(region.firstElementChild, [...next.children]);
    else replace(region, [next]);
  }
  if (announcement() !== announced) speaker.textContent = announcement();
  document.dispatchEvent(new CustomEvent("downtick:refreshed"));
}

function announcement() {
  return [...document.querySelectorAll("[data-announce]")].map((element) => element.dataset.announce).join(" ");
}

function replace(old, elements) {
  const focused = old.contains(document.activeElement) ? document.activeElement : null;
  const open = [...old.querySelectorAll("details[id][open]")].map((details) => details.id);
  old.replaceWith(...elements);
  for (const id of open) document.getElementById(id)?.setAttribute("open", "");
  if (focused) twinOf(focused, elements.at(-1))?.focus({ preventScroll: true });
}

function twinOf(element, region) {
  if (element.id) return document.getElementById(element.id);
  return [...region.querySelectorAll(element.tagName)].find((each) => each.textContent === element.textContent);
}
