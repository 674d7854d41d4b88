"""A rulebook applied to the engine. Pure, so that practice and simulation share it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal

from auction.rulebook.clock import Clock
from auction.rulebook.decrements import Decrements
from auction.rulebook.ranges import Reporting, SupplyRange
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


def supply_total(after: State) -> int:
    """Tranches bid over all products. Rolled-back ones count as bid."""
    return sum(sum(position.held("bid", "rollback").values()) for position in after.positions.values())


def held_at_earlier_prices(after: State) -> dict[str, int]:
    held: Counter[str] = Counter()
    for position in after.positions.values():
        held.update(position.held("withdrawal", "switch", "rollback"))
    return dict(held)


def supply_range(reporting: Reporting, after: State, floor: int | None) -> SupplyRange:
    return reporting.range_for(excess=after.excess_supply, total=supply_total(after), floor=floor)


def robot_rounds(
    setup: Setup, prices: Mapping[str, Decimal], costs: Mapping[str, robots.Costs], decrements: Decrements
) -> Iterator[State]:
    """The state after each clock round, with a robot in every seat."""
    state = engine.start(setup)
    while state.status == "open":
        state = engine.clear_round(setup, state, prices, robots.clock_bids(setup, state, prices, costs)).state
        yield state
        prices = next_prices(decrements, state)
