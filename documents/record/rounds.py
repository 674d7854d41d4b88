"""A clock auction's scenario, from the recorded acts alone."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

from documents.record.chain import AUCTION_CHAIN
from documents.record.container import ENTRIES, RULEBOOK, SEED, require_files
from documents.record.entries import TIES, Chains, Entry, moment
from documents.record.outcome import Files, committed_seed, replayed
from documents.record.problems import Json, RecordError, reading, require, require_same


@dataclass
class Round:
    opened: Entry
    tie_before: Entry
    deadline: datetime
    closed: Entry | None = None
    published: Entry | None = None
    cut: Json = field(default_factory=dict)
    bids: dict[str, Entry] = field(default_factory=dict)  # Each bidder's last.

    def __str__(self) -> str:
        return f"round {self.opened.body['round']}"


class Timeline:
    """Follows the auction's chain from its opening. `standing` holds the rounds that are not void, in order."""

    def __init__(self, chains: Chains, opened: Entry) -> None:
        self.opened = self.last_tie = opened
        self.standing: list[Round] = []
        self.held: dict[str, Round] = {}
        self.cuts: dict[str, Json] = defaultdict(dict)
        self.removals: dict[str, Entry] = {}
        self.starting_prices: Json | None = None  # Those of the first round 1, until they are raised.
        with reading(opened):
            self.setup = opened.body["setup"]
            self.targets = {product["id"]: product["target"] for product in self.setup["products"]}
            self.seats = {seat["chain"]: seat["id"] for seat in opened.body["seats"]}
            bidders = sorted(bidder["id"] for bidder in self.setup["bidders"])
            require_same(bidders, sorted(self.seats.values()), "the setup's bidders are not those registered")
            require_same(self.setup["format"], opened.body["format"], "the setup has another format")
        for entry in chains[AUCTION_CHAIN][opened.number :]:
            with reading(entry):
                self._follow(entry)
        for bid in chains.of_kind("bid-confirmed"):
            with reading(bid):
                self._count(bid)

    def scenario(self, seed: str) -> Json:
        data: Json = {**self.setup, "seed": seed, "rounds": []}
        for round_ in self.standing:
            require(round_.published, f"the auction closed before {round_} was published")
            bids = {bidder: entry.body["bid"] for bidder, entry in round_.bids.items()}
            if round_.opened.body["sealed"]:
                require(round_ is self.standing[-1], f"{round_} is sealed, and is not the last")
                data["sealed"] = bids
            else:
                cut = {"targets": round_.cut} if round_.cut else {}
                data["rounds"].append({"prices": round_.opened.body["prices"], "bids": bids, **cut})
        return data

    def check_results(self, result: Json, closed: Entry) -> None:
        """Hold what was published at the time against a replay's result."""
        for round_, again in zip(self.standing, result["rounds"], strict=False):
            assert round_.published
            problem = f"the published result of {round_} is not what the bids give"
            require_same(round_.published.body["result"], again, problem)
        recorded = {key: closed.body[key] for key in ("awards", "unfilled")}
        require_same(recorded, {key: result[key] for key in recorded}, "the recorded awards are not what the bids give")

    def _follow(self, entry: Entry) -> None:
        body = entry.body
        match entry.kind:
            case "round-opened":
                self._open(entry)
            case "round-closed":
                round_ = self._current(entry)
                require(round_.closed is None, f"{entry} closes {round_} a second time")
                agreed = moment(body["deadline"]) == round_.deadline <= entry.at
                require(agreed, f"{round_} did not close at the deadline that the recorded acts give it")
                round_.closed = entry
            case "volume-cut":
                self.cuts[body["round_id"]] |= body["targets"]  # A round may be cut before it opens.
            case "round-published":
                round_ = self._current(entry)
                require(round_.closed, f"{entry} publishes {round_} before it closed")
                round_.cut = dict(self.cuts[body["round_id"]])
                require_same(
                    body["cut"], round_.cut, f"the volume reduction published in {round_} is not the one recorded"
                )
                round_.published = entry
            case "round-voided" if body["round_id"] in self.held:  # A round may be voided before it opens.
                require(self._is_last(entry), f"{entry} voids a round that is not the latest")
                self.standing.pop()
            case "starting-prices-raised":
                follows = self._is_last(entry) and len(self.standing) == 1 and self.standing[0].closed
                require(follows, f"{entry} does not follow the close of round 1")
                require(isinstance(body["prices"], dict), f"{entry} names no prices")
                self.starting_prices = body["prices"]
            case "bidder-removed":
                self.removals[body["bidder"]] = entry
            case "round-extended":
                self._current(entry).deadline = moment(body["ends_at"])
            case "resumed" | "schedule-changed" if body["phase_ends_at"] and self._is_bidding(entry):
                self._current(entry).deadline = moment(body["phase_ends_at"])
            case "phase-ended-early" if self._is_bidding(entry):
                self._current(entry).deadline = entry.millisecond
        if entry.kind in TIES:
            self.last_tie = entry

    def _open(self, entry: Entry) -> None:
        body = entry.body
        require(body["round_id"] not in self.held, f"{entry} opens a round a second time")
        require_same(body["round"], len(self.standing) + 1, f"{entry} has the wrong round number")
        round_ = Round(entry, self.last_tie, moment(body["ends_at"]))
        targets = self.targets
        if self.standing:
            before = self.standing[-1]
            if before.published is None:
                raise RecordError(f"{round_} opened before {before} was published")
            targets = before.opened.body["targets"] | before.cut
            if not body["sealed"]:
                announced = before.published.body["report"]["next_prices"]
                require_same(body["prices"], announced, f"the prices of {round_} are not those announced")
        else:
            if self.starting_prices is None:
                self.starting_prices = body["prices"]
            require_same(
                body["prices"], self.starting_prices, f"{round_} opened again at prices that were not recorded"
            )
        require_same(
            body["targets"], targets, f"the targets of {round_} do not follow from the recorded volume reductions"
        )
        self.held[body["round_id"]] = round_
        self.standing.append(round_)

    def _is_last(self, entry: Entry) -> bool:
        return bool(self.standing) and self.standing[-1] is self.held.get(entry.body["round_id"])

    def _is_bidding(self, entry: Entry) -> bool:
        return self._is_last(entry) and self.standing[-1].closed is None

    def _current(self, entry: Entry) -> Round:
        in_progress = self._is_last(entry) and self.standing[-1].published is None
        require(in_progress, f"{entry} concerns a round that is not in progress")
        return self.standing[-1]

    def _count(self, bid: Entry) -> None:
        bidder = bid.body["bidder"]
        round_ = self.held.get(bid.body["round_id"])
        name = f"bid {bid.body['confirmation']} of {bidder}"
        require(bid.chain in self.seats and self.seats[bid.chain] == bidder, f"{name} is not in that bidder's chain")
        if round_ is None or round_.opened.body["round"] != bid.body["round"]:
            raise RecordError(f"{name} is for a round that was never opened")
        require(not bid.is_within(round_.tie_before), f"{name} was written before {round_} opened")
        require(not round_.closed or bid.is_within(round_.closed), f"{name} was confirmed, but left out of {round_}")
        require(bid.millisecond <= round_.deadline, f"{name} is stamped after the deadline of {round_}")
        removal, earlier = self.removals.get(bidder), round_.bids.get(bidder)
        require(not removal or bid.at <= removal.at, f"{name} is stamped after that bidder was removed")
        require(not earlier or earlier.at <= bid.at, f"{name} is stamped before the bid that it replaces")
        round_.bids[bidder] = bid


def check_clock(files: Files, chains: Chains, opened: Entry, closed: Entry | None) -> Iterator[str]:
    timeline = Timeline(chains, opened)
    bids, rounds = len(list(chains.of_kind("bid-confirmed"))), len(timeline.standing)
    counts = f"bids: {bids:,}; rounds: {rounds:,}; void rounds: {len(timeline.held) - rounds:,}"
    yield f"Every confirmed bid was in time, and none was left out of its round ({counts})."
    if closed:
        require_files(set(files), {ENTRIES, RULEBOOK, SEED, "scenario.json", "result.json"}, "a closed auction")
        seed = committed_seed(files, opened, list(timeline.targets))
        yield f"The seed matches the commitment {opened.body['commitment']}."
        result = replayed(files, timeline.scenario(seed), "scenario.json", "result.json")
        timeline.check_results(result, closed)
        yield "The scenario follows from the recorded bids, prices and volume reductions."
        won = f"tranches: {sum(award['tranches'] for award in result['awards']):,}"
        yield f"Replaying it gives result.json, every round's published result and the recorded awards ({won})."
