// A sound, and a notification while the page is out of sight, for each new message or phase. Off until asked for.
// A notification can show on a locked screen, so it says only that there is news.
const SETTING = "downtick-alerts";
const button = document.getElementById("alerts");
const seen = new Set();
let audio = null;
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

function wanted() {
  return localStorage.getItem(SETTING) === "on";
}

function label() {
  button.textContent = wanted() ? "Turn alerts off" : "Turn alerts on";
}

function chime() {
  audio ??= new AudioContext();
  audio.resume();
  const [tone, volume] = [new OscillatorNode(audio, { frequency: 880 }), new GainNode(audio, { gain: 0.2 })];
  volume.gain.setTargetAtTime(0, audio.currentTime, 0.15);
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.8);
}

document.addEventListener("downtick:refreshed", () => {
  const now = look();
  const message = now.arrived || now.unread > before.unread;
  const news = message ? "There is a new message." : now.phase !== before.phase ? "The auction has moved on." : null;
  before = now;
  if (!news || !wanted()) return;
  chime();
  if (!document.hasFocus() && window.Notification?.permission === "granted") {
    new Notification("Downtick", { body: news, tag: "downtick", renotify: true });
  }
});

button.addEventListener("click", () => {
  localStorage.setItem(SETTING, wanted() ? "off" : "on");
  label();
  if (!wanted()) return;
  chime();
  window.Notification?.requestPermission();
});
window.addEventListener("storage", label);
label();
button.hidden = false;
