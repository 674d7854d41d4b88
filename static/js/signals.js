// The sound and the system notification that alerts and alarms share. Both are off until asked for.
const SETTING = "downtick-alerts";
let audio = null;

export function wanted() {
  return localStorage.getItem(SETTING) === "on";
}

export function setWanted(on) {
  localStorage.setItem(SETTING, on ? "on" : "off");
  document.dispatchEvent(new CustomEvent("downtick:alerts-set"));
}

export function chime(pitches = [880]) {
  audio ??= new AudioContext();
  audio.resume();
  for (const [place, frequency] of pitches.entries()) {
    const at = audio.currentTime + place * 0.25;
    const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio, { gain: 0.2 })];
    volume.gain.setTargetAtTime(0, at, 0.15);
    tone.connect(volume).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 0.8);
  }
}

// It can show on a locked screen, so `body` never holds a figure or a name.
export function notify(body, options = {}) {
  if (window.Notification?.permission !== "granted") return;
  try {
    new Notification("Downtick", { body, tag: "downtick", renotify: true, ...options });
  } catch {
    // Phones allow a page none.
  }
}
