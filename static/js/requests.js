// The requests that a page makes unasked. The server runs them after everything that a person waits for.
const GIVE_UP_MS = 15000;
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 15000;
const reader = document.querySelector("script[data-person]").dataset.person;

// Gives { answer }, or { trouble, retryMs }. The trouble is "signed-out", "database", "busy" or "offline".
export async function ask(url, headers = {}) {
  try {
    const response = await fetch(url, {
      headers: { "X-Downtick-Refresh": "1", ...headers },
      cache: "no-store",
      redirect: "manual",
      signal: AbortSignal.timeout(GIVE_UP_MS),
    });
    if ((response.headers.get("X-Downtick-Person") ?? reader) !== reader) return { trouble: "signed-out", retryMs: 0 };
    if (response.ok) return { answer: await response.json() };
    return { trouble: troubleOf(response), retryMs: 1000 * (Number(response.headers.get("Retry-After")) || 0) };
  } catch {
    return { trouble: "offline", retryMs: 0 };
  }
}

function troubleOf(response) {
  if (response.type === "opaqueredirect") return "signed-out";
  if (response.headers.get("X-Downtick-Trouble") === "database") return "database";
  return [429, 503].includes(response.status) && response.headers.has("Retry-After") ? "busy" : "offline";
}

// How long to wait after so many failures in a row. Chance spreads out a room of pages that all failed at once.
export function backOff(failures, leastMs = 0, mostMs = LONGEST_WAIT_MS) {
  const wait = Math.max(leastMs, Math.min(mostMs, FIRST_WAIT_MS * 2 ** (failures - 1)));
  return wait * (1 + Math.random() / 2);
}
