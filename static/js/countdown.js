// Countdowns on the server's time. The browser's own clock is never read, only how long it has been running.
const URGENT_SECONDS = 30;
let serverMinusLocal = null;

export function setServerTime(isoTime, askedAt) {
  const now = performance.now();
  // A slow reply says little about when it was written, so it only serves until a quick one comes.
  if (serverMinusLocal !== null && now - askedAt > 2000) return;
  serverMinusLocal = Date.parse(isoTime) - (askedAt + now) / 2;
  drawCountdowns();
}

export function drawCountdowns() {
  if (serverMinusLocal === null) return;
  for (const element of document.querySelectorAll("[data-countdown]")) {
    const left = Date.parse(element.dataset.countdown) - (performance.now() + serverMinusLocal);
    const seconds = Math.max(0, Math.floor(left / 1000));
    element.textContent = left < 0 && element.dataset.after ? element.dataset.after : spell(seconds);
    element.classList.toggle("urgent", seconds <= URGENT_SECONDS && "urgent" in element.dataset);
  }
}

// NaN until the server's time is known.
export function secondsUntil(isoTime) {
  return (Date.parse(isoTime) - (performance.now() + (serverMinusLocal ?? NaN))) / 1000;
}

// A bidding deadline that has been gone for a while means that the page missed what came next.
export function deadlinePassed() {
  const passed = (element) => Date.parse(element.dataset.countdown) + 2000 < performance.now() + serverMinusLocal;
  return serverMinusLocal !== null && [...document.querySelectorAll("[data-urgent]")].some(passed);
}

function spell(seconds) {
  const two = (number) => String(number).padStart(2, "0");
  const hours = Math.floor(seconds / 3600);
  const rest = `${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}`;
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return hours ? `${hours}:${rest}` : rest;
}

setInterval(drawCountdowns, 250);
