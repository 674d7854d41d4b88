// A sound, and a notification while the page is out of sight, for each new message or phase. Off until asked for.
import { chime, notify, setWanted, wanted } from "./signals.js";

const button = document.getElementById("alerts");
const seen = new Set();
let before = look();

function look() {
  const known = seen.size;
  for (const message of document.querySelectorAll("[data-message]")) seen.add(message.dataset.message);
  return {
    arrived: seen.size > known,
    unread: Number(document.querySelector('[data-count="Messages"]')?.textContent ?? 0),
    phase: [...document.querySelectorAll("[data-announce]")].map((each) => each.dataset.announce).join(" "),
  };
}

function label() {
  button.textContent = wanted() ? "Turn alerts off" : "Turn alerts on";
}

document.addEventListener("downtick:refreshed", () => {
  const now = look();
  const message = now.arrived || now.unread > before.unread;
  const news = message ? "There is a new message." : now.phase !== before.phase ? "The auction has moved on." : null;
  before = now;
  if (!news || !wanted()) return;
  chime();
  if (!document.hasFocus()) notify(news);
});

button.addEventListener("click", () => {
  setWanted(!wanted());
  if (!wanted()) return;
  chime();
  window.Notification?.requestPermission();
});
window.addEventListener("storage", label);
document.addEventListener("downtick:alerts-set", label);
label();
button.hidden = false;
