import json
from decimal import Decimal as D

import pytest

from clearing import sealed_bid
from clearing import sealed_bid_codec as codec
from clearing.model import Award, Bidder
from clearing.replay import play_rfp, replay
from clearing.report import report
from clearing.scenario import ScenarioError, parse_scenario
from clearing.sealed_bid import OfferRefusal, RfpOffer, RfpProduct, RfpSetup
from tests.clearing.generate import rfp_scenario
from tests.clearing.naive_rfp import replay_rfp

GENERATED = [rfp_scenario(seed) for seed in range(400)]
RULES = {"auction-closed", "no-eligibility", "over-eligibility", "over-target", "sealed-price"}


def stored(value):
    return json.loads(json.dumps(value, sort_keys=True))


def test_the_engine_agrees_with_the_naive_implementation():
    seen = set()
    for scenario in GENERATED:
        result = replay(scenario)
        assert result == replay_rfp(scenario), scenario["seed"]
        seen.add(result.get("refusal", {}).get("rule", result["status"]))
        seen |= {f"tie in {w.state.window}" for w in play_rfp(parse_scenario(scenario)).windows if w.draws}
    assert seen == {"open", "supplemental-window", "closed", "tie in 1", "tie in 2", *RULES}


def test_every_value_survives_storage_and_every_scenario_has_a_report():
    for scenario in map(parse_scenario, GENERATED):
        assert parse_scenario(stored(codec.scenario_to_json(scenario))) == scenario
        assert report(scenario).startswith("Format: sealed-bid")
        for bids, outcome in zip(scenario.windows, play_rfp(scenario).windows, strict=False):
            state = codec.state_from_json(stored(codec.state_to_json(outcome.state)))
            assert (state, list(state.unfilled)) == (outcome.state, list(outcome.state.unfilled))
            assert all(codec.ranked_from_json(stored(codec.ranked_to_json(o))) == o for o in outcome.offers)
            assert all(codec.offers_from_json(stored(codec.offers_to_json(bid))) == bid for bid in bids.values())


@pytest.mark.parametrize(
    ("eligibility", "offers", "rule", "line", "field", "words"),
    [
        (0, [], "no-eligibility", None, None, "no eligibility"),
        (4, ["P 3 70", "Q 2 70", "P 1 71"], "over-eligibility", 1, "tranches", "but your eligibility is 4"),
        (9, ["Q 2 70", "P 1 70", "Q 1 0"], "over-target", 2, "tranches", "Q, but this window buys at most 2"),
        (9, ["P 1 70", "P 1 0"], "sealed-price", 1, "price", "above $0.00. You asked $0.00"),
        (9, ["P 1 -5"], "sealed-price", 0, "price", "above $0.00"),
        (9, ["P 1 70.005"], "malformed", 0, "price", "whole cents"),
        (9, ["P 1 NaN"], "malformed", 0, "price", "whole cents"),
        (9, ["P 1 1e40"], "malformed", 0, "price", "at most $1,000,000,000,000"),
        (9, ["P 0 70"], "malformed", 0, "tranches", "from 1"),
        (9, ["P 1 70", "X 1 70"], "malformed", 1, "product", "no product named X"),
    ],
)  # fmt: skip
def test_a_refusal_gives_the_rule_the_numbers_and_the_field(eligibility, offers, rule, line, field, words):
    bid = [RfpOffer(product, int(n), D(price)) for product, n, price in map(str.split, offers)]
    with pytest.raises(OfferRefusal) as caught:
        sealed_bid.check_offers(eligibility, {"P": 5, "Q": 2}, bid)
    assert (caught.value.rule, caught.value.line, caught.value.field) == (rule, line, field)
    assert words in caught.value.sentence


def test_awards_at_one_price_merge_across_windows():
    setup = RfpSetup("s", (RfpProduct("P", 3, D(72)),), (Bidder("A", 3),), supplemental=True)
    first = sealed_bid.clear_window(setup, sealed_bid.start(setup), {"A": [RfpOffer("P", 1, D(70))]}).state
    assert (first.status, first.unfilled, first.eligibility) == ("supplemental-window", {"P": 2}, {"A": 2})
    second = sealed_bid.clear_window(setup, first, {"A": [RfpOffer("P", 1, D(80)), RfpOffer("P", 1, D("70.00"))]})
    assert second.state.awards == (Award("P", "A", D(70), 2), Award("P", "A", D(80), 1))


def small(offer=(), product=(), size=1, **top):
    bid = [{"product": "P", "tranches": size, "price": "70.00", **dict(offer)}]
    return {
        "format": "sealed-bid",
        "seed": "s",
        "products": [{"id": "P", "target": size, **dict(product)}],
        "bidders": [{"id": "A", "eligibility": size}, {"id": "B", "eligibility": size}],
        "windows": [{"bids": {"A": bid, "B": bid}}],
        **top,
    }


@pytest.mark.parametrize(
    ("scenario", "field"),
    [
        ({key: value for key, value in small().items() if key != "windows"}, "windows"),
        (small({"price": "-1.00"}), "windows[0].bids.A[0].price"),
        (small({"price": "70.001"}), "windows[0].bids.A[0].price"),
        (small({"tranches": 0}), "windows[0].bids.A[0].tranches"),
        (small({"product": "Q"}), "windows[0].bids.A[0].product"),
        (small(windows=[{"bids": {"Z": []}}]), "windows[0].bids.Z"),
        (small(product={"reservation_price": "70.00"}), "products[0].reservation_price"),
        (small(product={"benchmark": "70.001"}), "products[0].benchmark"),
        (small(product={"benchmarks": "70.00"}), "products[0].benchmarks"),
        (small(pricing="dutch"), "pricing"),
        (small(supplemental=1), "supplemental"),
        (small(closing={"rounds": 3, "free_percent": "5"}), "closing"),
        (small(format="exit-price", rounds=[], pricing="uniform"), "pricing"),
        (small(format="rollback", rounds=[], supplemental=False), "supplemental"),
        (small(size=10**9), "windows[0]"),
    ],
)
def test_a_malformed_file_names_its_field(scenario, field):
    with pytest.raises(ScenarioError) as caught:
        replay(scenario)
    assert caught.value.field == field
