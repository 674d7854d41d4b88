"""Every clock scenario, played through the live services and the database."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from auction.models import Product
from backbone.errors import DomainError
from bidding import export
from bidding.models import Round
from bidding.services import interventions
from clearing import codec
from clearing.model import CLOCK_FORMATS
from clearing.replay import replay
from tests.support.live import Live
from tests.support.rulebooks import edited

FOLDER = Path(__file__).parent.parent / "scenarios"
NAMES = [p.stem for p in sorted(FOLDER.glob("*.json")) if json.loads(p.read_text()).get("format") in CLOCK_FORMATS]


def build_world(make_world, scenario):
    values = {"least_percent": "0.01", "most_percent": "50", "volume_cuts": "true"}
    if scenario["format"] == "exit-price":
        text = edited("firstenergy-2008", **values, default_rank=json.dumps(scenario.get("default_rank", "lapses")))
    else:
        closing = scenario.get("closing", {"rounds": 1000, "free_percent": "0"})
        text = edited("firstenergy", **values, rounds=closing["rounds"], free_percent=closing["free_percent"])
    world = make_world(text=text, eligibility=())
    template = world.auction.products.first()
    world.auction.products.all().delete()
    for position, product in enumerate(scenario["products"]):
        Product.objects.create(
            auction=world.auction,
            position=position,
            code=product["id"],
            name=product["id"],
            target=product["target"],
            reservation_price=product.get("reservation_price"),
            starting_price=scenario["rounds"][0]["prices"][product["id"]],
            delivery_start=template.delivery_start,
            delivery_end=template.delivery_end,
        )
    for bidder in scenario["bidders"]:
        world.seat(bidder["id"], 0)
        # Some of the filings' examples give a bidder more eligibility than there are tranches.
        world.auction.seats.filter(code=bidder["id"]).update(initial_eligibility=bidder["eligibility"])
    return world


def play(live, scenario):
    control = {"actor": live.world.actor, "auction": live.auction, "reason": "As in the scenario"}
    for number, played in enumerate(scenario["rounds"], 1):
        assert live.round.number == number
        for code, bid in played["bids"].items():
            live.bid(code, offer=codec.bid_from_json(bid))
        live.reach(Round.Phase.CALCULATING)
        if "targets" in played:
            interventions.cut_volume(**control, targets=played["targets"])
        for following in scenario["rounds"][number : number + 1]:
            if following["prices"] != live.round.calculation.next_prices:
                interventions.override_prices(**control, prices={p: Decimal(x) for p, x in following["prices"].items()})
        live.next_round()
    if "sealed" in scenario:
        for code, offers in scenario["sealed"].items():
            live.bid(code, offer=codec.sealed_from_json(offers))
        live.next_round()


@pytest.mark.parametrize("name", NAMES)
def test_the_live_result_is_the_expected_one(name, make_world, travel):
    scenario = json.loads((FOLDER / f"{name}.json").read_text())
    expected = json.loads((FOLDER / f"{name}.expected.json").read_text())
    world = build_world(make_world, scenario)
    live = Live(world, travel, scenario["seed"], format=scenario["format"], cut_criteria="Thin supply")

    if expected["status"] == "refused":
        with pytest.raises(DomainError) as refusal:
            play(live, scenario)
        rule, number = expected["refusal"]["rule"], expected["refusal"]["round"]
        assert refusal.value.rule == rule
        # A wrong going price is the manager's to ask for, while the round before it is calculated.
        assert live.round.number == number - (rule == "going-price")
        return

    play(live, scenario)
    stored = export.result(live.auction)
    assert stored["rounds"] == expected["rounds"]
    if expected["status"] == "closed":
        assert stored == expected == replay(export.scenario(live.auction))
    else:
        assert live.auction.status == "live"
        assert live.round.is_sealed == (expected["status"] == "sealed-round")
