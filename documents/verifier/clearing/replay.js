// From a scenario to its result, as docs/clearing.md has it.

import { Field } from "../fields.js";
import { decodeText, parseJson } from "../json.js";
import { fail } from "../problem.js";
import { replayCapacity } from "./capacity.js";
import { replayClock } from "./clock.js";
import { replayRfp } from "./rfp.js";
import { Refusal, refuseNearMisses } from "./setup.js";

const LARGEST_FILE = 50_000_000;
const FORMATS = {
  "exit-price": { replay: replayClock, settings: ["default_rank"] },
  rollback: { replay: replayClock, settings: ["closing"] },
  "sealed-finish": { replay: replayClock, settings: [] },
  "sealed-bid": { replay: replayRfp, settings: ["pricing", "supplemental"] },
  capacity: { replay: replayCapacity, settings: ["cap_factor", "relevant_factor", "mitigation", "replacement_price"] },
};

/** `scenario` is already parsed. `watch` goes to the format's own replay. */
export async function replayScenario(scenario, name, watch) {
  const file = new Field(scenario, name);
  const format = FORMATS[file.get("format").oneOf(Object.keys(FORMATS))];
  file.optional("note")?.text();
  refuseNearMisses(file, format.replay === replayClock ? [...format.settings, "sealed"] : format.settings);
  for (const [owner, { settings }] of Object.entries(FORMATS)) {
    for (const key of settings) if (!format.settings.includes(key)) file.optional(key)?.refuse(`is only for ${owner}`);
  }
  try {
    return await format.replay(file, watch);
  } catch (error) {
    if (error instanceof Refusal) return { status: "refused", refusal: { ...error } };
    throw error;
  }
}

/** Takes a scenario as an object, as text or as a file's bytes, and resolves to what `downtick replay --json` prints. */
export async function replay(scenario) {
  const name = "the scenario";
  if (scenario instanceof ArrayBuffer) scenario = new Uint8Array(scenario);
  if (scenario instanceof Uint8Array) scenario = decodeText(scenario, name);
  const text = typeof scenario === "string" ? scenario : JSON.stringify(scenario ?? null);
  if (text.length > LARGEST_FILE) fail(`${name} is larger than the limit of 50 MB`);
  const result = await replayScenario(parseJson(text.replace(/^\ufeff/, ""), name), name);
  return JSON.parse(JSON.stringify(result)); // Ordinary objects, for whoever called.
}
