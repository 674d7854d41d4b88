"""The engine against the naive implementation. Set CLEARING_CASES for a longer run."""

import os

import pytest

from clearing.replay import replay
from tests.clearing.generate import FORMATS, capacity_scenario, clock_scenario
from tests.clearing.naive import replay_clock
from tests.clearing.naive_capacity import replay_capacity

CASES = int(os.environ.get("CLEARING_CASES", 100))
SHARED_RULES = {"auction-closed", "going-price", "no-eligibility", "over-eligibility", "over-target", "no-sealed-round"}
OWN_RULES = {
    "exit-price": {"price-did-not-fall", "withdrawal-mismatch", "exit-price", "priorities"},
    "rollback": {"price-did-not-fall"},
    "sealed-finish": {"sealed-quantity", "sealed-price"},
}


@pytest.mark.parametrize("format", FORMATS)
def test_legal_auctions_agree(format):
    for seed in range(CASES):
        scenario = clock_scenario(seed, format)
        result = replay(scenario)
        assert result == replay_clock(scenario), seed
        assert result["status"] != "refused", seed


@pytest.mark.parametrize("format", FORMATS)
def test_auctions_with_illegal_moves_agree_and_reach_every_rule(format):
    rules = set()
    for seed in range(2 * CASES):
        scenario = clock_scenario(seed, format, illegal=True)
        result = replay(scenario)
        assert result == replay_clock(scenario), seed
        if result["status"] == "refused":
            rules.add(result["refusal"]["rule"])
    assert rules == SHARED_RULES | OWN_RULES[format]


def test_capacity_auctions_agree():
    for seed in range(2 * CASES):
        scenario = capacity_scenario(seed)
        assert replay(scenario) == replay_capacity(scenario), seed
