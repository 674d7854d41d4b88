// Writes a verdict into the page. Whatever came from a file goes in as text, never as markup.

import { when } from "./problem.js";

const LONGEST_TEXT = 600;

/** Spells out characters that could hide or reorder the words around them. */
function tamed(text) {
  const clipped = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text;
  const spelled = (mark) => `[U+${mark.codePointAt(0).toString(16).toUpperCase().padStart(4, "0")}]`;
  return clipped.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, spelled);
}

export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter(Boolean).map((child) => (typeof child === "string" ? tamed(child) : child)));
  return made;
}

function section(title, style, sentences) {
  const items = sentences.map((sentence) => element("li", {}, sentence));
  return items.length && element("section", {}, element("h3", {}, title), element("ul", { class: style }, ...items));
}

function resultTable({ titles, rows }) {
  const row = (cells, tag) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const table = element(
    "table",
    {},
    element("thead", {}, row(titles, "th")),
    element("tbody", {}, ...rows.map((cells) => row(cells, "td"))),
  );
  return element(
    "section",
    { id: "result" },
    element("h3", {}, "The result, as this page worked it out"),
    element("div", { class: "scroll", tabindex: "0", role: "region", "aria-label": "The result" }, table),
  );
}

function particulars({ files, fingerprint, commitment }) {
  const facts = [
    ...files.map(({ name, hash }) => [`SHA-256 of ${name}`, hash]),
    ["Key fingerprint", fingerprint],
    ["Lottery commitment", commitment],
  ].filter(([, value]) => value);
  const terms = facts.flatMap(([term, value]) => [
    element("dt", {}, term),
    element("dd", {}, element("code", {}, value)),
  ]);
  return element(
    "section",
    {},
    element("h3", {}, "What was checked"),
    element("p", {}, `Checked on ${when(Date.now())}, by this computer's clock.`),
    element("dl", {}, ...terms),
  );
}

function banner(style, title, ...sentences) {
  const lines = sentences.map((sentence) => element("p", {}, sentence));
  return element("header", { class: `verdict ${style}` }, element("h2", { tabindex: "-1" }, title), ...lines);
}

function verified(report) {
  const { name, company, warnings, exportedAt, table, missing } = report;
  const subject = company === undefined ? `The record of “${name}”` : `The extract of ${company} from “${name}”`;
  return [
    banner(
      missing.length || warnings.length ? "partly" : "good",
      missing.length ? "Verified, as far as it goes" : "Verified",
      `${subject}, exported on ${when(exportedAt)}, is intact${table ? ", and its result follows from its bids" : ""}.`,
      ...warnings,
      ...missing,
    ),
    table && resultTable(table),
    section("Receipts", "receipts", report.receipts),
    section("What this proves", "proved", report.proved),
    section("What it does not prove", "unproved", report.unproved),
  ];
}

function failed({ problem }) {
  return [
    banner("bad", "Not verified", `${problem}.`),
    element(
      "p",
      {},
      "The check stops at the first thing that is wrong. If a fresh download fails in the same way, " +
        "keep the files and ask the auction manager to explain before you rely on the result.",
    ),
  ];
}

export function reportElement(report) {
  const parts = (report.verdict === "verified" ? verified : failed)(report);
  return element("article", { "data-verdict": report.verdict }, ...parts, particulars(report));
}
