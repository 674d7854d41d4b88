// Explains each term of art where it first appears on a page: on hover, on a click or tap, or when the keyboard reaches it.
// The terms are the bold ones in docs/glossary.md, which comes as a static file, so no page or refresh costs the server more.
// Inside the bid form they are no tab stops, which would slow a bid.
const ROW = /^\| \*\*(.+?)\*\* \| (.+) \|$/gm;
// Controls keep their clicks, and what people typed is left as it is.
const LEFT_ALONE = "a, button, label, summary, select, textarea, svg, code, pre, h1, dfn, tbody th, .prewrap, .tag, .visually-hidden, [role=alert], [role=status], [aria-live]";
const { glossary, glossaryPage } = document.querySelector("script[data-glossary]").dataset;
const main = document.querySelector("main");
const meanings = new Map();

function mark() {
  const pattern = new RegExp(`(?<![\\w-])(${[...meanings.keys()].sort((a, b) => b.length - a.length).join("|")})s?(?![\\w-])`, "gi");
  const marked = new Map([...main.querySelectorAll("dfn.term")].map((each) => [each.dataset.term, each]));
  const seen = new Set();
  const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const text = walker.currentNode;
    const parent = text.parentElement;
    if (parent.dataset.term) seen.add(parent.dataset.term);
    const match = [...text.data.matchAll(pattern)].find((each) => !seen.has(each[1].toLowerCase()));
    if (!match || !canHoldTerm(parent)) continue;
    const term = match[1].toLowerCase();
    seen.add(term);
    marked.get(term)?.replaceWith(marked.get(term).textContent); // A refresh has brought an earlier mention.
    const words = text.splitText(match.index);
    words.splitText(match[0].length);
    const dfn = Object.assign(document.createElement("dfn"), { className: "term", title: meanings.get(term) });
    dfn.dataset.term = term;
    if (!parent.closest("#bid-form")) dfn.tabIndex = 0;
    words.replaceWith(dfn);
    dfn.append(words);
    walker.currentNode = words;
  }
}

function canHoldTerm(element) {
  // In a flex or grid box the term would become an item of its own, and move.
  return !element.closest(`${LEFT_ALONE}, details:not([open])`) && element.offsetParent && !/flex|grid/.test(getComputedStyle(element).display);
}

function hide() {
  document.getElementById("meaning")?.remove();
}

function explain({ target }) {
  if (!target.matches("dfn.term") || !target.showPopover) return;
  hide();
  const box = Object.assign(document.createElement("aside"), { id: "meaning", popover: "auto", ariaLabel: "Meaning" });
  const name = Object.assign(document.createElement("strong"), { textContent: target.textContent });
  const link = Object.assign(document.createElement("a"), { href: glossaryPage, target: "help", textContent: "Glossary" });
  box.append(name, `: ${target.title} `, link);
  document.body.append(box);
  box.showPopover();
  const { left, top, bottom } = target.getBoundingClientRect();
  box.style.left = `${Math.max(8, Math.min(left, document.documentElement.clientWidth - box.offsetWidth - 8))}px`;
  box.style.top = `${bottom + box.offsetHeight + 12 < innerHeight ? bottom + 4 : top - box.offsetHeight - 4}px`;
}

// Without the glossary, the page is whole but for the explanations.
const source = await fetch(glossary).then((reply) => (reply.ok ? reply.text() : "")).catch(() => "");
for (const [, term, meaning] of source.matchAll(ROW)) meanings.set(term.toLowerCase(), meaning.replace(/[*`]/g, ""));
if (meanings.size) {
  mark();
  document.addEventListener("downtick:refreshed", mark);
  main.addEventListener("click", explain);
  const byKeyboard = () => document.querySelector("dfn.term:focus-visible");
  main.addEventListener("focusin", (event) => (byKeyboard() ? explain(event) : hide()));
  main.addEventListener("keydown", (event) => event.key === "Enter" && explain(event));
  // Tabbing to a term may scroll the page, and its meaning must then follow it.
  const follow = () => (byKeyboard() && document.querySelector("#meaning:popover-open") ? explain({ target: byKeyboard() }) : hide());
  for (const event of ["scroll", "resize"]) addEventListener(event, follow);
}
