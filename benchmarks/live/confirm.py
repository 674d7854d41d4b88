"""Confirmations a second and their 99th percentile, beside the bare view."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from benchmarks.live.clients import Reply, Request, route
from benchmarks.live.field import Bidder, Field
from benchmarks.live.installation import Site
from benchmarks.measure import percentile, result
from bidding.models import Round
from bidding.services.bids import Review

TURNS = 4


@dataclass(frozen=True)
class Way:
    name: str
    confirm: Callable[[Bidder, Review], Request]
    confirmation: Callable[[Reply], str]


WAYS = (
    Way("API", Bidder.confirm_by_api, lambda reply: json.loads(reply.text)["confirmation"]),
    Way("form", Bidder.confirm_by_form, lambda reply: reply.location.split("/")[-2]),
)


@dataclass
class Side:
    requests: list[Request]
    replies: list[Reply] = field(default_factory=list)
    seconds: float = 0.0

    def take_turn(self, crowd: Field) -> None:
        share = self.requests[len(self.replies) :][: len(self.requests) // TURNS]
        started = time.perf_counter()
        self.replies += crowd.ask_all(share)
        self.seconds += time.perf_counter() - started

    @property
    def rate(self) -> float:
        return len(self.replies) / self.seconds

    @property
    def p99(self) -> float:
        return percentile([reply.seconds for reply in self.replies], 0.99)


def run(site: Site) -> list[dict[str, Any]]:
    crowd, results = Field(site, site.size.crowd), []
    for way in WAYS:
        ours, bare = _side_by_side(crowd, way)
        rates = f"{ours.rate:.0f} against {bare.rate:.0f} a second"
        tails = f"{ours.p99 * 1000:.0f} against {bare.p99 * 1000:.0f} ms"
        results += [
            result(f"Confirmations a second, by {way.name}", ours.rate / bare.rate, 0.5, rates, at_least=True),
            result(f"Confirmations' 99th percentile, by {way.name}", ours.p99 / bare.p99, 3, tails),
        ]
        crowd.next_round()
    return results


def _side_by_side(crowd: Field, way: Way) -> tuple[Side, Side]:
    round_, path = crowd.round, route("baseline", crowd.auction.id)
    ours = Side([way.confirm(bidder, review) for bidder, review in crowd.reviews()])
    plain = {"Content-Type": "application/json"}
    bare = Side([Request(path, bidder.signed_in | plain, json.dumps(bidder.tranches)) for bidder in crowd.bidders])
    crowd.ask_all(bare.requests[: crowd.site.size.clients])  # This fills the connection pools.
    for turn in range(TURNS):
        for side in (ours, bare) if turn % 2 else (bare, ours):  # So a drift in the machine's load cancels.
            side.take_turn(crowd)
    _check_receipts(crowd, round_, [way.confirmation(reply) for reply in ours.replies])
    return ours, bare


def _check_receipts(crowd: Field, round_: Round, confirmations: list[str]) -> None:
    if confirmations != list(round_.bids.order_by("seat__code").values_list("confirmation", flat=True)):
        raise RuntimeError("The confirmations that the clients hold are not those in the database.")
    path = route("commission:receipt", crowd.auction.id, confirmation=confirmations[0])
    (receipt,) = crowd.ask_all([Request(path, crowd.bidders[0].signed_in)])
    if confirmations[0] not in receipt.text:
        raise RuntimeError("The signed receipt does not name its confirmation.")
