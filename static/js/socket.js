// The page's one socket. A slow server is no reason for a new one, which would only add to its load.
import { backOff } from "./requests.js";

const PING_MS = 8000;
const LATE_MS = 4000;
const DEAD_MS = 30000;

// `onHint(hint)`, `onPulse(pulse, askedAt)` and `onAnswering(boolean)` are called as those things happen.
export function listen(path, { onHint, onPulse, onAnswering }) {
  let socket = null;
  let pingedAt = null;
  let heardAt = 0;
  let failures = 0;
  let timers = [];

  function connect() {
    socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}${path}`);
    socket.onopen = ping;
    socket.onclose = drop;
    socket.onmessage = ({ data }) => hear(JSON.parse(data));
    expectAnswer();
  }

  function ping() {
    if (socket?.readyState !== WebSocket.OPEN || pingedAt !== null) return;
    pingedAt = performance.now();
    socket.send("ping");
    expectAnswer();
  }

  function expectAnswer() {
    timers.forEach(clearTimeout);
    timers = [setTimeout(() => onAnswering(false), LATE_MS), setTimeout(drop, DEAD_MS)];
  }

  function hear(message) {
    if (!message.pulse) return onHint(message);
    const askedAt = pingedAt;
    timers.forEach(clearTimeout);
    [pingedAt, failures, heardAt] = [null, 0, performance.now()];
    onAnswering(true);
    onPulse(message.pulse, askedAt);
  }

  function drop() {
    timers.forEach(clearTimeout);
    socket.onopen = socket.onclose = socket.onmessage = null;
    socket.close();
    [socket, pingedAt] = [null, null];
    onAnswering(false);
    setTimeout(connect, backOff(++failures, 2000));
  }

  connect();
  setInterval(ping, PING_MS);
  document.addEventListener("downtick:hidden-tick", () => performance.now() - heardAt > 2 * PING_MS && ping());
}
