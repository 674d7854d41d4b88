"""Straightforward bidding from private costs: offer the most profitable tranches, and leave at cost."""

import random
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from clearing import clock
from clearing.checks import round_up
from clearing.model import CENT, EXIT_PRICE, Bid, SealedOffer, Setup, Situation, State, Withdrawal

Costs = Mapping[str, Sequence[Decimal]]  # by product, the rising cost of a bidder's first, second, ... tranche


def draw_costs(rng: random.Random, prices: Mapping[str, Decimal], eligibility: int) -> dict[str, tuple[Decimal, ...]]:
    """Costs from 70% to 95% of the starting prices: a level for the bidder, a bias by product, and a rise."""
    level = rng.randint(7_000, 8_000)  # in hundredths of a percent
    costs = {}
    for product, price in prices.items():
        first = level + rng.randint(0, 300)
        shares = sorted(first + rng.randint(0, 1_200) for _ in range(eligibility))
        costs[product] = tuple(round_up(price * share / 10_000) for share in shares)
    return costs


def robot_bid(situation: Situation, costs: Costs) -> Bid:
    """A legal bid for any bidder with eligibility. It wants no tranche that it has no cost for."""
    tranches = _best_quantities(situation, costs)
    if situation.format != EXIT_PRICE or situation.round == 1:
        return Bid(tranches)
    reductions, increases = situation.changes(tranches)
    switched = max(0, sum(increases.values()) - situation.position.free)
    # The dropped tranches that lose the most are withdrawn, and the others switched.
    dropped = sorted(
        (situation.prices[product] - _cost(costs, product, index, situation.previous_prices[product]), product)
        for product, reduction in reductions.items()
        for index in range(tranches[product], tranches[product] + reduction)
    )
    withdraw = {}
    for product, leaving in Counter(product for _, product in dropped[: len(dropped) - switched]).items():
        previous = situation.previous_prices[product]
        dearest = round_up(_cost(costs, product, situation.standing(product) - 1, previous))
        withdraw[product] = Withdrawal(leaving, min(previous, max(dearest, situation.prices[product] + CENT)))
    if not switched or len(increases) < 2:
        return Bid(tranches, withdraw)

    def loss(product: str) -> Decimal:
        return _cost(costs, product, tranches[product] - 1, situation.prices[product]) - situation.prices[product]

    return Bid(tranches, withdraw, tuple(sorted(increases, key=loss)))


def robot_sealed(
    dropped: int, kept: int, ceiling: Decimal, costs: Costs | Sequence[Decimal]
) -> tuple[SealedOffer, ...]:
    """Each dropped tranche at its cost, within the ceiling. `costs` are those of the auction's one product."""
    curve = next(iter(costs.values()), ()) if isinstance(costs, Mapping) else costs
    prices = [max(CENT, min(ceiling, round_up(cost))) for cost in curve[kept : kept + dropped]]
    prices += [ceiling] * (dropped - len(prices))
    return tuple(SealedOffer(len(list(same)), price) for price, same in groupby(prices))


def clock_bids(setup: Setup, state: State, prices: Mapping[str, Decimal], costs: Mapping[str, Costs]) -> dict[str, Bid]:
    """The next clock round's bids of all the bidders whose costs are given."""
    due = (bidder for bidder in costs if state.positions[bidder].eligibility)
    return {bidder: robot_bid(clock.situation(setup, state, prices, bidder), costs[bidder]) for bidder in due}


def sealed_bids(state: State, costs: Mapping[str, Costs]) -> dict[str, tuple[SealedOffer, ...]]:
    assert state.sealed_ceiling is not None
    return {
        bidder: robot_sealed(dropped, state.positions[bidder].eligibility, state.sealed_ceiling, costs[bidder])
        for bidder, dropped in state.dropped.items()
        if bidder in costs
    }


def _cost(costs: Costs, product: str, index: int, unknown: Decimal) -> Decimal:
    curve = costs.get(product, ())
    return curve[index] if index < len(curve) else unknown


def _best_quantities(situation: Situation, costs: Costs) -> dict[str, int]:
    position = situation.position
    standing, denied = position.held("bid", "rollback"), position.held("switch")
    bound = position.held("switch", "withdrawal")
    tranches = {product: 0 if product in situation.fell else standing.get(product, 0) for product in situation.targets}
    candidates = []
    for product, target in situation.targets.items():
        price, on_top = situation.prices[product], bound.get(product, 0)
        for index, cost in enumerate(costs.get(product, ())[tranches[product] + on_top : target], tranches[product]):
            if cost <= price:
                # At an equal margin it stays where it is, since a switch can be denied.
                candidates.append((cost - price, index >= standing.get(product, 0), product))
    room = position.eligibility - sum(denied.values()) - sum(tranches.values())
    for _, _, product in sorted(candidates)[: max(0, room)]:
        tranches[product] += 1
    return tranches
