"""Confirmations a second and their 99th percentile, beside the plain view."""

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


Way = Callable[[Bidder, Review], Request]
WAYS: dict[str, Way] = {"API": Bidder.confirm_by_api, "form": Bidder.confirm_by_form}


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
    for name, way in WAYS.items():
        ours, plain = _side_by_side(crowd, way)
        rates = f"{ours.rate:.0f} against {plain.rate:.0f} a second"
        tails = f"{ours.p99 * 1000:.0f} against {plain.p99 * 1000:.0f} ms"
        results += [
            result(f"Confirmations a second, by {name}", ours.rate / plain.rate, 0.8, rates, at_least=True),
            result(f"Confirmations' 99th percentile, by {name}", ours.p99 / plain.p99, 3, tails),
        ]
        crowd.next_round()
    return results


def _side_by_side(crowd: Field, way: Way) -> tuple[Side, Side]:
    round_, path = crowd.round, route("baseline", crowd.auction.id)
    ours = Side([way(bidder, review) for bidder, review in crowd.reviews()])
    as_json = {"Content-Type": "application/json"}
    plain = Side([Request(path, bidder.signed_in | as_json, json.dumps(bidder.tranches)) for bidder in crowd.bidders])
    crowd.ask_all(plain.requests[: crowd.site.size.clients])  # This fills the connection pools.
    for turn in range(TURNS):
        for side in (ours, plain) if turn % 2 else (plain, ours):  # So a drift in the machine's load cancels.
            side.take_turn(crowd)
    _check_receipts(crowd, round_, [reply.confirmation for reply in ours.replies])
    return ours, plain


def _check_receipts(crowd: Field, round_: Round, confirmations: list[str]) -> None:
    if confirmations != list(round_.bids.order_by("seat__code").values_list("confirmation", flat=True)):
        raise RuntimeError("The confirmations that the clients hold are not those in the database.")
    path = route("commission:receipt", crowd.auction.id, confirmation=confirmations[0])
    (receipt,) = crowd.ask_all([Request(path, crowd.bidders[0].signed_in)])
    if confirmations[0] not in receipt.text:
        raise RuntimeError("The signed receipt does not name its confirmation.")
