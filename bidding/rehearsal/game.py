"""One person against robots. A game is its terms and the person's moves; all else is worked out again from those."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from auction.rulebook.decrements import Decrements, Step
from auction.rulebook.ranges import Reporting
from bidding import pricing
from clearing import clock as engine
from clearing import codec, explain, model, robots

YOU = "you"
RIVALS = 5
RIVAL_SHARE = Decimal("0.35")


@dataclass(frozen=True)
class Terms:
    setup: model.Setup
    prices: dict[str, Decimal]
    costs: dict[str, dict[str, tuple[Decimal, ...]]]  # Of each robot.
    decrements: Decrements
    reporting: Reporting
    floor: int | None = None


@dataclass(frozen=True)
class Report:
    """A finished round, as the person would be told of it."""

    name: str
    prices: Mapping[str, Decimal]
    range: str | None
    position: model.Position
    happened: tuple[model.Event, ...]
    dropped: int = 0  # Tranches to price in the sealed round.

    @property
    def events(self) -> list[tuple[model.Event, str]]:
        return [(event, explain.describe_event(event)) for event in self.happened]

    @property
    def holds(self) -> list[tuple[model.Hold, str]]:
        return [(hold, explain.describe_hold(hold)) for hold in self.position.holds]

    @property
    def held(self) -> int:
        return sum(hold.tranches for hold in self.position.holds)


@dataclass
class Game:
    terms: Terms
    state: model.State
    prices: Mapping[str, Decimal]
    reports: list[Report] = field(default_factory=list)
    played_on: int = 0  # Rounds since the person's last move, in which no bid was due from it.

    @classmethod
    def after(cls, terms: Terms, moves: Sequence[Any]) -> "Game":
        """A move is a bid as a scenario file spells it, or None for letting the round pass."""
        game = cls(terms, engine.start(terms.setup), terms.prices)
        for move in moves:
            game._play(move)
        while not game.is_over and not game.owes_bid:
            game._play(None)
            game.played_on += 1
        return game

    @property
    def news(self) -> list[Report]:
        """The report of the person's last move, and any later one in which something happened to it."""
        recent = self.reports[-1 - self.played_on :]
        return recent[:1] + [report for report in recent[1:] if report.happened]

    @property
    def is_over(self) -> bool:
        return self.state.status == "closed"

    @property
    def is_sealed(self) -> bool:
        return self.state.status == "sealed-round"

    @property
    def round_name(self) -> str:
        return "the sealed round" if self.is_sealed else f"round {self.state.round + 1}"

    @property
    def dropped(self) -> int:
        return self.state.dropped.get(YOU, 0)

    @property
    def owes_bid(self) -> bool:
        return bool(self.dropped if self.is_sealed else self.state.positions[YOU].eligibility)

    @property
    def situation(self) -> model.Situation:
        return engine.situation(self.terms.setup, self.state, self.prices, YOU)

    @property
    def awards(self) -> list[model.Award]:
        return [award for award in self.state.awards if award.bidder == YOU]

    def _play(self, move: Any) -> None:
        name, sealed = self.round_name, self.is_sealed
        outcome = self._sealed_round(move) if sealed else self._clock_round(move)
        self.state = after = outcome.state
        told = None if sealed else pricing.supply_range(self.terms.reporting, after, self.terms.floor).text
        self.reports.append(Report(name, self.prices, told, after.positions[YOU], outcome.events[YOU], self.dropped))
        self.prices = pricing.next_prices(self.terms.decrements, after, self.terms.floor)

    def _clock_round(self, move: Any) -> model.Outcome:
        bids = robots.clock_bids(self.terms.setup, self.state, self.prices, self.terms.costs)
        own = {} if move is None else {YOU: codec.bid_from_json(move)}
        return engine.clear_round(self.terms.setup, self.state, self.prices, bids | own)

    def _sealed_round(self, move: Any) -> model.Outcome:
        own = {} if move is None else {YOU: codec.sealed_from_json(move)}
        return engine.clear_sealed(self.terms.setup, self.state, robots.sealed_bids(self.state, self.terms.costs) | own)


def against_robots(
    *,
    format_: str,
    closing: model.Closing | None,
    targets: Mapping[str, int],
    prices: Mapping[str, Decimal],
    eligibility: int,
    decrements: Decrements,
    reporting: Reporting,
    seed: str,
    floor: int | None = None,
) -> Terms:
    """Terms from what every bidder is told. What the rulebook keeps from bidders is made up afresh."""
    total, chance = sum(targets.values()), random.Random(seed)
    rivals = [model.Bidder(f"robot-{number}", max(1, round(total * RIVAL_SHARE))) for number in range(RIVALS)]
    products = tuple(model.Product(code, target) for code, target in targets.items())
    setup = model.Setup(format_, seed, products, (model.Bidder(YOU, eligibility), *rivals), closing)
    costs = {rival.id: robots.draw_costs(chance, prices, rival.eligibility) for rival in rivals}
    if not decrements.published:
        decrements = flat_decrements(min(max(Decimal(2), decrements.least_percent), decrements.most_percent))
    return Terms(setup, dict(prices), costs, decrements, reporting, total + 1 if reporting.floor_is_secret else floor)


def flat_decrements(percent: Decimal) -> Decrements:
    return Decrements(
        least_percent=percent,
        most_percent=percent,
        published=False,
        announce_override=False,
        excess_in="percent",
        table=(Step(from_round=1, from_excess=0, percent=percent),),
    )
