// An RFP's acts, in order.

import { mustEqual, objectOf } from "../json.js";
import { fail } from "../problem.js";
import { OFF_ITS_DEADLINE, checkAwards, placeBids, timeliness, trancheProducts, trancheTable } from "./bids.js";
import { named } from "./chains.js";

function readWindows(acts) {
  const windows = [];
  for (const act of acts.filter((each) => each.kind.startsWith("window-"))) {
    const { kind, body } = act;
    const last = windows.at(-1);
    const stillOpen = () => (last && !last.close ? last : fail(`${named(act)} comes while no window is open`));
    if (kind === "window-opened") {
      if (body.get("window").whole() !== windows.length + 1) fail(`${named(act)} is out of turn`);
      const name = `window ${windows.length + 1}`;
      if (last && !last.cleared) fail(`${name} opened before ${last.name} was cleared`);
      windows.push({
        name,
        tieBefore: act,
        wanted: body.get("wanted").object(),
        deadline: body.get("closes_at").moment(),
        bids: new Map(),
      });
    } else if (kind === "window-extended" || kind === "window-resumed") {
      const deadline = body.get("closes_at").moment();
      if (deadline < stillOpen().deadline) fail(`${named(act)} brings the deadline of ${last.name} forward`);
      last.deadline = deadline;
    } else if (kind === "window-closed") {
      const closedAt = body.get("closed_at").moment();
      const onTime = closedAt === stillOpen().deadline || Boolean(body.get("reason").value);
      if (!onTime || act.at < closedAt) fail(`${last.name} did not close at the deadline in force`);
      Object.assign(last, { close: act, deadline: closedAt, endedEarly: closedAt !== last.deadline });
    } else if (kind === "window-cleared") {
      if (!last?.close || last.cleared) fail(`${named(act)} clears a window twice, or before it closed`);
      last.cleared = act;
    }
  }
  return windows;
}

export function followRfp(record) {
  const { opening, closing } = record;
  const windows = readWindows(record.acts);
  const bids = placeBids(
    record,
    "sealed-bid-confirmed",
    (bid, name) => windows[bid.body.get("window").whole() - 1] ?? fail(`${name} is for a window that was never opened`),
  );

  async function clear(seed, replayed) {
    const offersIn = (window) =>
      objectOf([...window.bids].map(([bidder, bid]) => [bidder, bid.body.get("offers").present()]));
    const scenario = {
      ...opening.body.get("setup").object(),
      seed,
      windows: windows.map((window) => ({ bids: offersIn(window) })),
    };
    const steps = [];
    const result = await replayed("", scenario, (step) => steps.push(step));
    windows.forEach(({ name, wanted, cleared }, at) => {
      mustEqual(wanted, steps[at].wanted, `${name} did not ask for what was open`);
      for (const key of ["result", "draws"]) {
        const [found, replay] = [{ [key]: cleared?.body.get(key).value }, { [key]: steps[at][key] }];
        mustEqual(found, replay, `the recorded result of ${name} is not what the bids give`);
      }
    });
    checkAwards(closing, result);
    return trancheTable(opening, result);
  }

  return {
    products: trancheProducts(opening),
    proved: record.sealed ? [] : [timeliness(bids, windows.length, "window")],
    warnings: windows.some((window) => window.endedEarly) ? [OFF_ITS_DEADLINE] : [],
    clear,
  };
}
