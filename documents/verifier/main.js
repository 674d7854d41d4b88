// The page: collects files, runs the check and shows the report.

import { replay } from "./clearing/replay.js";
import { element, reportElement } from "./report.js";
import { isReceiptOrKey, kindOf, verify } from "./verify.js";

const byId = (id) => document.getElementById(id);
let files = [];
let latestCheck = 0;

function chosenItem(file) {
  const remove = element("button", { type: "button", class: "link", "aria-label": `Remove ${file.name}` }, "Remove");
  remove.addEventListener("click", () => check(files.filter((each) => each !== file)));
  return element("li", {}, element("span", {}, file.name), remove);
}

/** `chosen` may be a promise. The old verdict goes at once, so that it never stands beside other files. */
async function check(chosen) {
  const turn = ++latestCheck;
  byId("report").replaceChildren();
  byId("actions").hidden = true;
  files = await chosen;
  byId("chosen").replaceChildren(...files.map(chosenItem));
  byId("adding").hidden = !files.length;
  byId("status").textContent = files.length ? "Checking…" : "";
  if (!files.length) return;
  const typed = byId("fingerprint").value.trim();
  const report = await verify(typed ? [...files, new File([typed], "the fingerprint that you typed")] : files);
  if (turn !== latestCheck) return;
  byId("status").textContent = "";
  byId("report").replaceChildren(reportElement(report));
  byId("actions").hidden = false;
  byId("with-result").parentElement.hidden = !report.table;
  byId("report").querySelector("h2").focus();
}

async function hasExport(list) {
  const kinds = await Promise.all(list.map((file) => kindOf(file).catch(() => "export")));
  return kinds.includes("export");
}

/** A record starts a new check, with any receipts and keys that were waiting for one. Alone, those join the check. */
async function afresh(chosen) {
  if (!(await hasExport(chosen))) return [...files, ...chosen];
  if (await hasExport(files)) return chosen;
  const waiting = await Promise.all(files.map(isReceiptOrKey));
  return [...files.filter((_, at) => waiting[at]), ...chosen];
}

function onChoice(id, filesAfter) {
  byId(id).addEventListener("change", ({ target }) => {
    const chosen = [...target.files];
    target.value = ""; // So that the same file can be chosen again.
    if (chosen.length) check(filesAfter(chosen));
  });
}

onChoice("files", afresh);
onChoice("more", (chosen) => [...files, ...chosen]);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  check([...files, ...event.dataTransfer.files]);
});
byId("fingerprint").addEventListener("change", () => check(files));
byId("print").addEventListener("click", () => print());
globalThis.downtick = { replay, verify };
