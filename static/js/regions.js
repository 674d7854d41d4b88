// Brings a page's live regions up to date from a fresh copy of it.
// A region is an element with an id and `data-live`. One with a `data-live-key` is replaced only when that key
// changes, which lets a form keep what is being typed. `data-announce` gives words for screen readers.
const speaker = Object.assign(document.createElement("p"), { id: "announcer", className: "visually-hidden" });
speaker.setAttribute("aria-live", "polite");
document.body.append(speaker);
const shown = new Map([...document.querySelectorAll("[data-live]")].map((region) => [region.id, region.outerHTML]));

export function replaceRegions(fresh) {
  const announced = announcement(document);
  for (const region of document.querySelectorAll("[data-live]")) {
    const next = fresh.getElementById(region.id);
    if (!next || !region.isConnected || shown.get(region.id) === next.outerHTML) continue;
    if (region.dataset.liveKey !== undefined && region.dataset.liveKey === next.dataset.liveKey) continue;
    shown.set(region.id, next.outerHTML);
    replace(region, document.importNode(next, true));
  }
  if (announcement(document) !== announced) speaker.textContent = announcement(document);
  document.dispatchEvent(new CustomEvent("downtick:refreshed"));
}

function announcement(page) {
  return [...page.querySelectorAll("[data-announce]")].map((element) => element.dataset.announce).join(" ");
}

function replace(region, next) {
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  const open = [...region.querySelectorAll("details[id][open]")].map((details) => details.id);
  region.replaceWith(next);
  for (const id of open) document.getElementById(id)?.setAttribute("open", "");
  if (focused) twinOf(focused, next)?.focus({ preventScroll: true });
  window.htmx?.process(next);
}

function twinOf(element, region) {
  if (element.id) return document.getElementById(element.id);
  return [...region.querySelectorAll(element.tagName)].find((each) => each.textContent === element.textContent);
}
