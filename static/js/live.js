// Keeps a page current. The socket only hints that something changed; the state always comes from the server's page.
import { deadlinePassed, drawCountdowns, setServerTime } from "./countdown.js";
import { replaceRegions } from "./regions.js";

const PING_MS = 8000;
const PONG_WITHIN_MS = 4000;
const POLL_MS = 2500;
const KEEP_SESSION_MS = 60000;
const REQUEST_WITHIN_MS = 10000;
const WORDS = {
  connecting: "Connecting",
  live: "Connected",
  polling: "Reconnecting; still updating",
  offline: "No connection: this page may be out of date",
  "signed-out": "Signed out: reload to sign in",
};

const page = document.body.dataset;
let socket = null;
let socketAnswers = false;
let socketFailed = false;
let pingedAt = null;
let refreshing = false;
let stale = false;

function show(state) {
  const element = document.getElementById("connection");
  if (!element || element.dataset.state === state) return;
  element.dataset.state = state;
  element.textContent = WORDS[state];
}

async function ask(url) {
  try {
    const options = { cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(REQUEST_WITHIN_MS) };
    const response = await fetch(url, options);
    if (response.ok) {
      const text = await response.text();
      show(socketAnswers ? "live" : socketFailed ? "polling" : "connecting");
      return text;
    }
    show(response.type === "opaqueredirect" ? "signed-out" : "offline");
  } catch {
    show("offline");
  }
  return null;
}

async function refresh() {
  stale = true;
  if (refreshing) return;
  refreshing = true;
  while (stale) {
    stale = false;
    const text = await ask(page.source);
    if (text === null) break;
    const fresh = new DOMParser().parseFromString(text, "text/html");
    page.version = fresh.body.dataset.version;
    replaceRegions(fresh);
    drawCountdowns();
    await new Promise((resolve) => setTimeout(resolve, 300));
  }
  refreshing = false;
}

function heard(pulse, askedAt) {
  if (askedAt !== null) setServerTime(pulse.now, askedAt);
  // `data-live-poll` marks what changes without a version, such as who is connected.
  if (String(pulse.version) !== page.version || document.querySelector("[data-live-poll]")) refresh();
}

async function poll() {
  const askedAt = performance.now();
  const text = await ask(page.pulse);
  if (text !== null) heard(JSON.parse(text), askedAt);
}

function connect() {
  const opened = new WebSocket(`${location.origin.replace(/^http/, "ws")}${page.socket}`);
  socket = opened;
  opened.onopen = ping;
  opened.onclose = () => drop(opened);
  opened.onmessage = ({ data }) => {
    const { pulse } = JSON.parse(data);
    if (!pulse) return void refresh();
    socketAnswers = true;
    show("live");
    heard(pulse, pingedAt);
    pingedAt = null;
  };
}

function drop(dead) {
  if (socket !== dead) return;
  dead.onmessage = null;
  dead.close();
  [socket, socketAnswers, socketFailed, pingedAt] = [null, false, true, null];
  poll();
  setTimeout(connect, 1000 + Math.random() * 3000);
}

function ping() {
  if (socket?.readyState !== WebSocket.OPEN || pingedAt !== null) return;
  const [asked, sentAt] = [socket, performance.now()];
  pingedAt = sentAt;
  asked.send("ping");
  setTimeout(() => pingedAt === sentAt && drop(asked), PONG_WITHIN_MS);
}

connect();
poll();
setInterval(ping, PING_MS);
setInterval(() => socketAnswers || poll(), POLL_MS);
setInterval(() => deadlinePassed() && refresh(), POLL_MS);
setInterval(poll, KEEP_SESSION_MS);
document.addEventListener("visibilitychange", () => document.hidden || poll());
