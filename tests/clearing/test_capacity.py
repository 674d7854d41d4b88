import json
import random
from dataclasses import replace
from decimal import Decimal as D
from functools import cache

import pytest

from clearing import capacity_codec
from clearing.capacity import Block, Offer, PivotalTest, clear_capacity, clear_scenario
from clearing.replay import replay
from clearing.scenario import parse_scenario
from tests.clearing.generate import capacity_scenario


@cache
def auctions():
    scenarios = [parse_scenario(capacity_scenario(5000 + seed)) for seed in range(200)]
    return [(scenario, clear_scenario(scenario)) for scenario in scenarios]


def test_never_more_than_the_requirement():
    for scenario, result in auctions():
        assert 0 <= result.unfilled == scenario.requirement - sum(award.mw for award in result.awards)


def test_no_cheaper_block_is_passed_over():
    for _, result in auctions():
        for step in result.curve_after:
            if step.price > result.cap or (not result.unfilled and (result.price is None or step.price > result.price)):
                assert step.cleared_mw == 0
            elif result.unfilled or step.price < result.price:
                assert step.cleared_mw == step.mw


def test_reordering_the_offers_moves_only_leftover_tenths():
    rng, moved = random.Random(1), 0
    for scenario, result in auctions():
        other = clear_scenario(replace(scenario, offers=tuple(rng.sample(scenario.offers, len(scenario.offers)))))
        assert (other.price, other.unfilled, set(other.failed)) == (result.price, result.unfilled, set(result.failed))
        cleared = {(step.offer, step.block): step.cleared_mw for step in other.curve_after}
        for step in result.curve_after:
            difference = abs(cleared[step.offer, step.block] - step.cleared_mw)
            assert difference <= (D("0.1") if step in result.marginal else 0)
            moved += difference
    assert moved


def test_scenarios_and_results_survive_json():
    for scenario, result in auctions():
        assert parse_scenario(json.dumps(capacity_codec.scenario_to_json(scenario)).encode()) == scenario
        assert capacity_codec.full_result_from_json(capacity_codec.full_result_to_json(result)) == result


OFFERS = (
    Offer("plant", "A", "existing-generation", (Block(D(60), D(90), D(20)),)),
    Offer("shops", "B", "demand", (Block(D(30), D(30)),)),
    Offer("mills", "C", "demand", (Block(D(20), D(40)),)),
    Offer("lamps", "D", "efficiency", (Block(D(10), D(45)), Block(D(100), D(50)))),
)


def test_the_result_shows_the_test_the_curves_and_the_margin():
    result = clear_capacity(D(70), D(100), OFFERS)
    assert (result.cost_based_price, result.relevant_supply, result.unmitigated_price) == (30, 120, 50)
    assert result.tests[3] == PivotalTest("D", D(10), (("A", D(60)), ("B", D(30))), D(20), True)
    assert [step.offer for step in result.curve_before] == ["shops", "mills", "lamps", "lamps", "plant"]
    assert [(s.price, s.cumulative_mw, s.mitigated) for s in result.curve_after[:2]] == [
        (20, 60, True),
        (30, 90, False),
    ]
    assert [(step.offer, step.cleared_mw) for step in result.marginal] == [("shops", 10)]


def test_the_factors_are_settings():
    assert clear_capacity(D(70), D(100), OFFERS, relevant_factor=2).relevant_supply == 220
    data = {**capacity_scenario(0), "requirement": "1.0", "net_cone": "100.00"}
    data["offers"] = [{"id": "x", "seller": "A", "type": "demand", "blocks": [{"mw": "1.0", "price": "120.00"}]}]
    assert replay(data)["price"] == "120.00"
    assert replay({**data, "cap_factor": "1.1"})["price"] is None


@pytest.mark.parametrize("block", [Block(D("0.15"), D(1)), Block(D(0), D(1)), Block(D(-1), D(1)), Block(D(1))])
def test_an_impossible_block_is_not_cleared(block):
    with pytest.raises(ValueError, match="MW"):
        clear_capacity(D(1), D(1), [Offer("x", "A", "demand", (block,))])


def test_a_replacement_price_changes_no_award_and_stays_within_the_cap():
    offers = [{"id": "a", "seller": "A", "type": "demand", "blocks": [{"mw": "9.0", "price": "20.00"}]}]
    scenario = {"format": "capacity", "requirement": "5.0", "net_cone": "100.00", "offers": offers}
    assert replay({**scenario, "replacement_price": "150.00"}) == {**replay(scenario), "price": "150.00"}
    assert replay({**scenario, "replacement_price": "19.99"}) == replay(scenario)
    with pytest.raises(ValueError, match="replacement_price: is above the cap"):
        replay({**scenario, "replacement_price": "150.01"})
