from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bidding.clock.watch import measures


@pytest.mark.parametrize(
    ("tranches", "index"),
    [([7], 10_000), ([30, 30, 20, 20], 2600), ([1, 1, 1], 3333), ([2, 1, 0], 5556), ([0], None), ([], None)],
)
def test_hhi(tranches, index):
    assert measures.hhi({str(n): each for n, each in enumerate(tranches)}) == index


@given(st.dictionaries(st.text(max_size=3), st.integers(1, 1000), min_size=1), st.integers(1, 9))
def test_hhi_lies_between_equal_shares_and_the_largest_share_and_ignores_scale(quantities, scale):
    index = measures.hhi(quantities)
    assert 10_000 // len(quantities) <= index <= 100 * measures.largest_share(quantities) + 1
    assert measures.hhi({bidder: scale * each for bidder, each in quantities.items()}) == index


def test_largest_share():
    assert measures.largest_share({"A": 3, "B": 5}) == Decimal("62.5")
    assert measures.largest_share({"A": 0}) is None


@pytest.mark.parametrize(("target", "bidders"), [(10, []), (11, ["A"]), (15, ["A", "B"]), (30, ["A", "B", "C"])])
def test_a_bidder_is_pivotal_when_the_rest_fall_short(target, bidders):
    assert measures.pivotal({"A": 10, "B": 6, "C": 4, "D": 0}, target) == bidders


def test_a_trait_is_shared_only_between_different_bidders():
    uses = [("B", "192.0.2.1"), ("A", "192.0.2.1"), ("C", "192.0.2.2"), ("C", "192.0.2.2")]
    assert measures.shared(uses) == {"192.0.2.1": ["A", "B"]}


def test_in_step_needs_three_rounds_and_three_quarters():
    reductions = {"A": [2, 4, 6], "B": [2, 4, 6, 7], "C": [2, 4, 6, 8, 9], "D": [3, 5], "E": [3, 5]}
    assert measures.in_step(reductions) == [("A", "B", [2, 4, 6])]
