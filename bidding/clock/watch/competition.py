"""How concentrated the bidding is, and where a closer look may pay."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db.models import Q

from auction.models import Auction
from backbone.formatting import money
from bidding.clock.watch import measures
from bidding.models import Bid, Round, Standing
from clearing.model import CENT
from documents.record.chain import AUCTION_CHAIN

OWN_WAYS_IN = ("web", "api")  # A backup bid comes from the manager's address.


@dataclass(frozen=True)
class Concentration:
    """After one round, over all products, counting every tranche that a bidder still stands for."""

    round: Round
    bidders: int
    supply: int
    target: int
    hhi: int | None
    largest_share: Decimal | None
    pivotal: list[str]


@dataclass(frozen=True)
class Pointer:
    kind: str
    bidders: list[str]
    detail: str


def concentration_of(round_: Round, positions: Mapping[str, Any], names: Mapping[str, str]) -> Concentration:
    """`positions` are as stored. They and `names` go by the bidder's code."""
    held = {code: sum(hold["tranches"] for hold in position["holds"]) for code, position in positions.items()}
    target = sum((round_.targets | round_.cut).values())
    return Concentration(
        round=round_,
        bidders=sum(tranches > 0 for tranches in held.values()),
        supply=sum(held.values()),
        target=target,
        hhi=measures.hhi(held),
        largest_share=measures.largest_share(held),
        pivotal=sorted(names[code] for code in measures.pivotal(held, target)),
    )


class Competition:
    """Over the calculated clock rounds that count."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        seats = list(auction.seats.select_related("company"))
        self.names = {seat.code: str(seat) for seat in seats}
        self.codes_by_chain = {str(seat.company_id): seat.code for seat in seats}
        self.rounds = list(auction.rounds.filter(is_void=False, is_sealed=False, is_cleared=True).order_by("number"))
        self.positions: dict[int, dict[str, Any]] = defaultdict(dict)
        standings = Standing.objects.filter(round__in=self.rounds)
        for number, code, position in standings.values_list("round__number", "seat__code", "position_data"):
            self.positions[number][code] = position

    def concentration(self) -> list[Concentration]:
        return [concentration_of(round_, self.positions[round_.number], self.names) for round_ in self.rounds]

    def pointers(self) -> list[Pointer]:
        return [*self._one_address(), *self._in_step(), *self._one_price()]

    def _pointer(self, kind: str, codes: list[str], detail: str) -> Pointer:
        return Pointer(kind, sorted(self.names[code] for code in codes), detail)

    def _one_address(self) -> Iterator[Pointer]:
        lines = self.auction.entries.exclude(chain=AUCTION_CHAIN).values_list("line", flat=True)
        uses = (
            (self.codes_by_chain[act["chain"]], act["address"])
            for act in map(json.loads, lines)
            if act["chain"] in self.codes_by_chain
            and act["address"]
            and act["via"] in OWN_WAYS_IN
            and act["on_behalf_of"] is None
        )
        for address, codes in sorted(measures.shared(uses).items()):
            yield self._pointer("One network address", codes, f"Each acted from {address}.")

    def _in_step(self) -> Iterator[Pointer]:
        reductions: dict[str, list[int]] = defaultdict(list)
        for earlier, round_ in pairwise(self.rounds):
            if round_.cut:  # A cut lowers eligibility without any bidder's doing.
                continue
            for code, position in self.positions[round_.number].items():
                if position["eligibility"] < self.positions[earlier.number][code]["eligibility"]:
                    reductions[code].append(round_.number)
        for one, other, rounds in measures.in_step(reductions):
            detail = f"Both gave up eligibility in rounds {', '.join(map(str, rounds))}, and seldom apart."
            yield self._pointer("Leaving in step", [one, other], detail)

    def _one_price(self) -> Iterator[Pointer]:
        sealed = set(self.auction.rounds.filter(is_sealed=True, is_void=False).values_list("number", flat=True))
        for (number, product, price), codes in sorted(measures.shared(self._named_prices()).items()):
            name = f"round {number}" if number not in sealed else "the sealed round"
            yield self._pointer("The same price", codes, f"Each named {money(price)} on {product} in {name}.")

    def _named_prices(self) -> Iterator[tuple[str, tuple[int, str, Decimal]]]:
        """Exit prices and sealed prices, but for the ends of the allowed range, which anyone might choose."""
        rounds = {each.id: each for each in self.auction.rounds.filter(is_void=False)}
        priced = Bid.objects.filter(Q(content__has_key="withdraw") | Q(round__is_sealed=True), round__in=rounds)
        for round_id, code, content in priced.values_list("round_id", "seat__code", "content"):
            round_ = rounds[round_id]
            for lot in round_.lots:
                going = Decimal(lot["price"])
                if round_.is_sealed:
                    named, ends = [offer["price"] for offer in content], {going}
                elif leaving := content["withdraw"].get(lot["product"]):
                    named, ends = [leaving["exit_price"]], {going + CENT, Decimal(lot["previous_price"])}
                else:
                    continue
                yield from ((code, (round_.number, lot["product"], p)) for p in set(map(Decimal, named)) - ends)
