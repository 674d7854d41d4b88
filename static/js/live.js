// Keeps a page current. The socket only hints that something changed; the state always comes from a refresh.
// benchmarks/live/pages.py does the same, and a test compares the two.
import { deadlinePassed, drawCountdowns, setServerTime } from "./countdown.js";
import { heldRegions, replaceRegions } from "./regions.js";
import { ask, backOff } from "./requests.js";
import { listen } from "./socket.js";

const TICK_MS = 250;
const REST_MS = 300;
const UNHURRIED_MS = 2000;
const POLL_MS = 3000;
const KEEP_SESSION_MS = 300000;
const WORDS = {
  connecting: "Connecting",
  live: "Connected",
  polling: "Reconnecting; still updating",
  busy: "Downtick is busy: this page may be out of date",
  offline: "No connection: this page may be out of date",
  "signed-out": "Signed out: reload to sign in",
};

const page = document.body.dataset;
const hints = new Map(); // The newest version of each audience that the page has been told of, but does not show.
let version = Number(page.version);
let heard = {};
let socketState = "connecting";
let trouble = null;
let failures = 0;
let isStale = false;
let wantsPulse = true;
let isAsking = false;
let restUntil = 0;
let unhurriedUntil = 0;
let refreshedAt = performance.now();
let polledAt = performance.now();
let overdue = { tries: 0, nextAt: 0 };

function show() {
  const notice = document.getElementById("database-trouble");
  if (notice) notice.hidden = trouble !== "database";
  const state = trouble === "database" ? "offline" : (trouble ?? socketState);
  const element = document.getElementById("connection");
  if (!element || element.dataset.state === state) return;
  element.dataset.state = state;
  element.textContent = WORDS[state];
}

// `data-live-poll` marks what changes without a version, such as who is connected. It may give the seconds.
function ownPollMs() {
  const marked = [...document.querySelectorAll("[data-live-poll]")];
  return Math.min(...marked.map((element) => 1000 * (Number(element.dataset.livePoll) || 8)));
}

function wantsRefresh(now) {
  for (const [audience, told] of hints) if (told <= heard[audience]) hints.delete(audience);
  if (!deadlinePassed()) overdue = { tries: 0, nextAt: 0 };
  else if (now >= overdue.nextAt) [isStale, overdue.nextAt] = [true, now + backOff(++overdue.tries, POLL_MS)];
  return isStale || hints.size > 0 || now - refreshedAt >= ownPollMs();
}

// Every request starts here, so no two overlap.
async function step() {
  const now = performance.now();
  if (isAsking || now < restUntil || now < unhurriedUntil) return;
  wantsPulse ||= now - polledAt >= (socketState === "polling" ? POLL_MS : KEEP_SESSION_MS);
  const request = wantsRefresh(now) ? refresh : wantsPulse ? poll : null;
  if (!request) return;
  isAsking = true;
  const reply = await request().finally(() => (isAsking = false));
  trouble = reply.trouble ?? null;
  failures = trouble ? failures + 1 : 0;
  if (trouble) restUntil = performance.now() + backOff(failures, reply.retryMs, Math.min(ownPollMs(), 15000));
  else if (request === refresh) restUntil = performance.now() + REST_MS;
  show();
  // A hidden tab's interval may run only once a minute, and what came meanwhile should not wait for it.
  setTimeout(step, Math.max(0, restUntil - performance.now()) + 1);
}

async function refresh() {
  isStale = false;
  hints.clear();
  const reply = await ask(page.source, { "X-Downtick-Regions": heldRegions() });
  refreshedAt = performance.now();
  if (reply.trouble) {
    isStale = true;
    return reply;
  }
  ({ version, heard } = reply.answer);
  replaceRegions(reply.answer.regions);
  drawCountdowns();
  return reply;
}

async function poll() {
  const askedAt = performance.now();
  const reply = await ask(page.pulse);
  if (reply.trouble) return reply;
  [wantsPulse, polledAt] = [false, performance.now()];
  setServerTime(reply.answer.now, askedAt);
  isStale ||= reply.answer.version !== version;
  return reply;
}

listen(page.socket, {
  onHint({ audience, version: told, unhurried }) {
    unhurriedUntil = unhurried && !hints.size ? performance.now() + backOff(1, UNHURRIED_MS) : 0;
    hints.set(audience, Math.max(told, hints.get(audience) ?? 0));
    step();
  },
  onPulse(pulse, askedAt) {
    if (pulse.unchecked) return;
    if (askedAt !== null) setServerTime(pulse.now, askedAt);
    // A request under way may bring this version, and if it does not, the next pulse says so.
    isStale ||= pulse.version !== version && !isAsking;
    step();
  },
  onAnswering(answers) {
    socketState = answers ? "live" : "polling";
    show();
  },
});
document.addEventListener("visibilitychange", () => {
  wantsPulse ||= !document.hidden;
  step();
});
setInterval(step, TICK_MS);
document.addEventListener("downtick:hidden-tick", step); // From alarm.js, which must hear of a lost connection.
show();
step();
