import random
from decimal import Decimal
from statistics import median

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auction.rulebook import Decrements, builtin
from tests.auction.rulebook.support import CLOCKS, seeded


@pytest.mark.parametrize(
    ("price", "percent", "expected"),
    [
        ("95.00", "5", "90.25"),  # firstenergy-2008 III.A
        ("85.00", "5", "80.75"),
        ("50.50", "1", "50.00"),  # half a cent goes up
        ("1.00", "0.25", "0.99"),
        ("0.02", "99", "0.01"),
        ("0.01", "1", "0.00"),
    ],
)
def test_next_price(price, percent, expected):
    assert str(Decrements.next_price(Decimal(price), Decimal(percent))) == expected


def test_zero_cannot_fall():
    with pytest.raises(ValueError, match="zero"):
        Decrements.next_price(Decimal(0), Decimal(1))


@seeded
@given(st.decimals("0.02", "9999", places=2), st.decimals("0", "100", places=4))
def test_a_price_always_falls_by_whole_cents_and_stays_positive(price, percent):
    lower = Decrements.next_price(price, percent)
    assert 0 < lower < price
    assert lower.as_tuple().exponent == -2
    assert abs(lower - price * (1 - percent / 100)) <= Decimal("0.01")


@pytest.mark.parametrize(
    ("round", "supply", "expected"),
    [(1, 100, "0"), (1, 114, "0.75"), (1, 115, "1"), (7, 200, "3"), (8, 200, "2.5"), (90, 101, "0.5")],
)
def test_the_row_is_chosen_by_round_and_excess(round, supply, expected):
    assert builtin("firstenergy-2008").clock.decrements.percent(round, supply, 100) == Decimal(expected)


@seeded
@given(st.sampled_from(CLOCKS), st.integers(1, 40), st.integers(0, 120), st.integers(1, 300))
def test_decrements_grow_with_excess_shrink_with_time_and_keep_their_limits(name, round, target, excess):
    rules = builtin(name).clock.decrements
    percent = rules.percent(round, target + excess, target)
    assert rules.least_percent <= percent <= rules.most_percent
    assert rules.percent(round + 1, target + excess, target) <= percent
    assert rules.percent(round, target + excess + 1, target) >= percent


@pytest.mark.parametrize("floor", [None, *range(1, 45)])
def test_the_published_table_tells_no_more_than_the_published_range(floor):
    clock = builtin("aep-ohio").clock
    told = {
        (clock.reporting.published_range(excess, floor), clock.decrements.percent(1, 25 + excess, 25, floor))
        for excess in range(1, 100)
    }
    assert len(told) == len({shown for shown, _ in told})


def rounds_to_close(name, seed):
    """One product, twice over-subscribed, each tranche costing 70% to 95% of the starting price."""
    rulebook, draw = builtin(name), random.Random(seed)
    rules, product = rulebook.clock.decrements, rulebook.products[0]
    price, round = product.max_starting_price, 1
    costs = [price * draw.randint(700, 950) / 1000 for _ in range(2 * product.target)]
    while (supply := sum(cost <= price for cost in costs)) > product.target:
        price, round = rules.next_price(price, rules.percent(round, supply, product.target)), round + 1
    return round


@pytest.mark.parametrize("name", CLOCKS)
def test_a_typical_auction_closes_in_12_to_20_rounds(name):
    assert 12 <= median(rounds_to_close(name, seed) for seed in range(51)) <= 20
