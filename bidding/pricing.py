"""A rulebook applied to the engine. Pure, so that practice and simulation share it."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from auction.rulebook.clock import Clock
from auction.rulebook.decrements import Decrements
from clearing import clock as engine
from clearing import robots
from clearing.model import ROLLBACK, Closing, Setup, State


def closing_of(rules: Clock, format_: str) -> Closing | None:
    return Closing(rules.closing.rounds, rules.closing.free_percent) if rules.closing and format_ == ROLLBACK else None


def next_prices(decrements: Decrements, after: State, floor: int | None = None) -> dict[str, Decimal]:
    """Nothing, once the clock has stopped."""
    if after.status != "open":
        return {}
    supply, prices = engine.supply(after), dict(after.prices)
    for product in after.over_subscribed:
        percent = decrements.percent(after.round, supply[product], after.targets[product], floor)
        prices[product] = decrements.next_price(prices[product], percent)
    return prices


def robot_rounds(
    setup: Setup, prices: Mapping[str, Decimal], costs: Mapping[str, robots.Costs], decrements: Decrements
) -> Iterator[State]:
    """The state after each clock round, with a robot in every seat."""
    state = engine.start(setup)
    while state.status == "open":
        bids = {
            bidder: robots.robot_bid(engine.situation(setup, state, prices, bidder), costs[bidder])
            for bidder, position in state.positions.items()
            if position.eligibility
        }
        state = engine.clear_round(setup, state, prices, bids).state
        yield state
        prices = next_prices(decrements, state)
