// A bidder's alarm: time is short and no bid is confirmed, a bid awaits approval, or the connection is lost.
// The tab's title always shows it. The sound and the notification need alerts to be on.
import { secondsUntil, setServerTime } from "./countdown.js";
import { chime, notify, setWanted, wanted } from "./signals.js";

const RING_EVERY_MS = 10000;
const TRIAL_MS = 6000;
const LOST_AFTER_MS = 5000;
const PITCHES = [988, 740, 988, 740];
const WORDS = {
  unbid: "Time is short, and no bid is confirmed",
  late: "Time is short, and your bid is not approved",
  approval: "A bid awaits approval",
  lost: "The connection is lost",
  trial: "This is the alarm",
};

const title = document.title;
const button = document.getElementById("alarm");
const [notified, silenced] = [new Set(), new Set()];
let ringing = [];
let rangAt = -Infinity;
let connectedAt = performance.now();
let trialUntil = 0;
let isFlashed = false;

function causes(now) {
  const found = [];
  for (const { dataset } of document.querySelectorAll("[data-alarm]")) {
    const left = "deadline" in dataset ? secondsUntil(dataset.deadline) : 0;
    const isDue = left >= 0 && left <= Number(dataset.within ?? 60);
    if (isDue) found.push({ kind: dataset.alarm, key: `${dataset.alarm} ${dataset.deadline ?? dataset.alarmKey}` });
  }
  const isCutOff = ["offline", "signed-out"].includes(document.getElementById("connection")?.dataset.state);
  if (!isCutOff || !document.querySelector("[data-countdown], #phase")) connectedAt = now;
  if (now - connectedAt > LOST_AFTER_MS) found.push({ kind: "lost", key: `lost ${connectedAt}` });
  if (now < trialUntil) found.push({ kind: "trial", key: `trial ${trialUntil}` });
  return found;
}

function check() {
  const now = performance.now();
  const found = causes(now);
  ringing = wanted() ? found.filter(({ key }) => !silenced.has(key)) : [];
  isFlashed = !isFlashed;
  const shown = found.length ? `${isFlashed ? "⚠" : "●"} ${WORDS[found[0].kind]} · ${title}` : title;
  if (document.title !== shown) document.title = shown;
  const label = ringing.length ? "Silence the alarm" : "Try the alarm";
  if (button && button.textContent !== label) button.textContent = label;
  for (const { kind, key } of ringing.filter(({ key }) => !notified.has(key))) {
    notified.add(key);
    notify(`${WORDS[kind]}.`, { tag: `downtick-${kind}`, requireInteraction: kind !== "trial" });
    rangAt = -Infinity;
  }
  if (ringing.length && now - rangAt >= RING_EVERY_MS) {
    rangAt = now;
    chime(PITCHES);
  }
}

async function tryIt() {
  setWanted(true);
  chime([]); // A browser lets sound begin only from a click.
  const permission = await window.Notification?.requestPermission();
  trialUntil = performance.now() + TRIAL_MS;
  const blocked = permission === "granted" ? "" : " This browser blocks notifications: allow them for this site.";
  document.getElementById("alarm-state").textContent = `The alarm is on while a bidding page is open.${blocked}`;
}

button?.addEventListener("click", async () => {
  if (ringing.length) for (const { key } of ringing) silenced.add(key);
  else await tryIt();
  check();
});
document.addEventListener("downtick:refreshed", check);

// A page that is not live has only the time at which it was written.
const written = document.querySelector("[data-now]");
if (written) setServerTime(written.dataset.now, performance.now());

new Worker(new URL("./metronome.js", import.meta.url)).onmessage = () => {
  if (document.hidden) document.dispatchEvent(new CustomEvent("downtick:hidden-tick"));
  check();
};
check();
if (button) button.hidden = false;
