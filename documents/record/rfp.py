"""An RFP's scenario, from the recorded acts alone."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

from clearing import sealed_bid
from clearing.codec import award_to_json, draw_to_json
from clearing.scenario import parse_scenario
from clearing.sealed_bid import RfpScenario, RfpState
from documents.record.chain import AUCTION_CHAIN
from documents.record.container import ENTRIES, RULEBOOK, SEED, require_files
from documents.record.entries import Chains, Entry, moment
from documents.record.outcome import Files, committed_seed, replayed
from documents.record.problems import Json, RecordError, reading, require, require_same

CONFIRMATION = "sealed-bid-confirmed"


@dataclass
class Window:
    opened: Entry
    deadline: datetime
    closed: Entry | None = None
    cleared: Entry | None = None
    bids: dict[str, Entry] = field(default_factory=dict)  # Each bidder's last.

    def __str__(self) -> str:
        return f"window {self.opened.body['window']}"


def standing_after(state: RfpState) -> Json:
    """The `result` of a "window-cleared" entry."""
    awards = [award_to_json(award) for award in state.awards]
    return {"status": state.status, "awards": awards, "unfilled": dict(state.unfilled)}


def check_rfp(files: Files, chains: Chains, opened: Entry, closed: Entry | None) -> Iterator[str]:
    with reading(opened):
        setup, seats = opened.body["setup"], {seat["chain"]: seat["id"] for seat in opened.body["seats"]}
        bidders = sorted(bidder["id"] for bidder in setup["bidders"])
        require_same(bidders, sorted(seats.values()), "the setup's bidders are not those registered")
        require_same(setup["format"], opened.body["format"], "the setup has another format")
        products = [product["id"] for product in setup["products"]]
    windows: list[Window] = []
    for entry in chains[AUCTION_CHAIN][opened.number :]:
        with reading(entry):
            _follow(windows, entry)
    bids = list(chains.of_kind(CONFIRMATION))
    for bid in bids:
        with reading(bid):
            _count(windows, seats, bid)
    for removal in chains.of_kind("bidder-removed"):
        with reading(removal):
            late = [bid for bid in bids if bid.body["bidder"] == removal.body["bidder"] and bid.at > removal.at]
            require(not late, f"a bid of {removal.body['bidder']} is stamped after that bidder was removed")
    if bids:
        yield f"Every confirmed bid was in time, and none was left out (bids: {len(bids):,}; windows: {len(windows)})."
    if closed:
        require_files(set(files), {ENTRIES, RULEBOOK, SEED, "scenario.json", "result.json"}, "a closed auction")
        seed = committed_seed(files, opened, products)
        yield f"The seed matches the commitment {opened.body['commitment']}."
        held = [{"bids": {bidder: bid.body["offers"] for bidder, bid in each.bids.items()}} for each in windows]
        scenario = {**setup, "seed": seed, "windows": held}
        result = replayed(files, scenario, "scenario.json", "result.json")
        _check_windows(windows, scenario)
        recorded = {key: closed.body[key] for key in ("awards", "unfilled")}
        require_same(recorded, {key: result[key] for key in recorded}, "the recorded awards are not what the bids give")
        yield "The scenario follows from the recorded benchmarks and bids."
        won = f"tranches: {sum(award['tranches'] for award in result['awards']):,}"
        yield f"Replaying it gives result.json, every window's result and the recorded awards ({won})."


def _follow(windows: list[Window], entry: Entry) -> None:
    body, last = entry.body, windows[-1] if windows else None
    match entry.kind:
        case "window-opened":
            require(last is None or last.cleared, f"{entry} opens a window before {last} was cleared")
            require_same(body["window"], len(windows) + 1, f"{entry} has the wrong window number")
            windows.append(Window(entry, moment(body["closes_at"])))
        case "window-extended" | "window-resumed":
            window = _running(last, entry)
            require(moment(body["closes_at"]) >= window.deadline, f"{entry} brings the deadline forward")
            window.deadline = moment(body["closes_at"])
        case "window-closed":
            window, closed_at = _running(last, entry), moment(body["closed_at"])
            agreed = closed_at == window.deadline or "reason" in body  # A demo's window says why it closed early.
            require(
                agreed and closed_at <= entry.at, f"{window} did not close at the deadline that the record gives it"
            )
            window.closed, window.deadline = entry, closed_at
        case "window-cleared":
            if last is None or last.closed is None or last.cleared:
                raise RecordError(f"{entry} clears no window that has just closed")
            last.cleared = entry


def _running(window: Window | None, entry: Entry) -> Window:
    if window is None or window.closed:
        raise RecordError(f"{entry} concerns a window that is not open")
    return window


def _count(windows: list[Window], seats: dict[str, str], bid: Entry) -> None:
    bidder = bid.body["bidder"]
    name = f"bid {bid.body['confirmation']} of {bidder}"
    require(bid.chain in seats and seats[bid.chain] == bidder, f"{name} is not in that bidder's chain")
    window = next((each for each in windows if each.opened.body["window"] == bid.body["window"]), None)
    if window is None:
        raise RecordError(f"{name} is for a window that was never opened")
    require(not bid.is_within(window.opened), f"{name} was written before {window} opened")
    require(not window.closed or bid.is_within(window.closed), f"{name} was confirmed, but left out of {window}")
    require(bid.millisecond <= window.deadline, f"{name} is stamped after the deadline of {window}")
    earlier = window.bids.get(bidder)
    require(not earlier or earlier.at <= bid.at, f"{name} is stamped before the bid that it replaces")
    window.bids[bidder] = bid


def _check_windows(windows: list[Window], data: Json) -> None:
    """Hold what was recorded at the time against the replay, window by window."""
    scenario = parse_scenario(data)
    assert isinstance(scenario, RfpScenario)
    state = sealed_bid.start(scenario.setup)
    for window, bids in zip(windows, scenario.windows, strict=True):
        require_same(window.opened.body["wanted"], dict(state.unfilled), f"{window} did not ask for what was open")
        if window.cleared is None:
            raise RecordError(f"the auction closed before {window} was cleared")
        outcome = sealed_bid.clear_window(scenario.setup, state, bids)
        state, recorded = outcome.state, {key: window.cleared.body[key] for key in ("result", "draws")}
        expected = {"result": standing_after(state), "draws": [draw_to_json(draw) for draw in outcome.draws]}
        require_same(recorded, expected, f"the recorded result of {window} is not what the bids give")
