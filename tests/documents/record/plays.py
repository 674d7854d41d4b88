"""Small auctions, played through the services."""

import json
from datetime import timedelta
from decimal import Decimal

from bidding.capacity.services import rulings
from bidding.models import Round
from bidding.services import interventions, timing
from clearing import codec
from reporting.commission.evidence.archive import build_record
from tests.bidding.capacity.support import Kind, Market
from tests.bidding.test_scenarios import FOLDER, NAMES, build_world, play
from tests.support.live import Live
from tests.support.rulebooks import edited


def record_of(world):
    return build_record(world.auction, actor=world.actor)


def control(live):
    return {"actor": live.world.actor, "auction": live.auction, "reason": "For the test"}


def small_clock(make_world, travel):
    """A, B and C may each bid 8 for the 12 tranches of one product, from $75."""
    world = make_world(text=edited("aep-ohio", volume_cuts="true"), products=1, eligibility=[8, 8, 8])
    world.auction.products.update(target=12)
    return Live(world, travel, cut_criteria="Thin supply")


def eventful_clock(make_world, travel):
    """`live.kept` holds a bid of A's that was `replaced`, one that is `void` and one that `counts`."""
    live = small_clock(make_world, travel)
    (product,) = live.products
    live.kept = {"replaced": live.bid("A", 7)}
    live.bid("A", 8)
    timing.call_time_out(**control(live), expected_minutes=5)
    travel(minutes=5)
    timing.resume(**control(live))
    live.bid("B", 8)
    live.reach_deadline()  # C has not bid, so the round is extended.
    timing.change_schedule(**control(live), lengths={}, phase_ends_at=live.round.ends_at + timedelta(minutes=2))
    live.bid("C", 8)
    live.reach(Round.Phase.CALCULATING)
    interventions.cut_volume(**control(live), targets={product: 10})
    interventions.override_prices(**control(live), prices={product: Decimal("74.00")})
    live.next_round()

    live.kept["void"] = live.bid("A", 8)
    live.bid("B", 8)
    live.next_round()
    timing.go_back(**control(live))  # Round 3, which has opened.
    timing.go_back(**control(live))  # Its repeat, which has not, and round 2.
    timing.resume(**control(live))
    record_of(live.world)
    for code in "ABC":
        live.bid(code, 6, exit_price="74.50")
    interventions.remove_bidder(**control(live), seat=live.world.seats["C"])
    live.next_round()
    live.kept["counts"] = live.bid("A", 4, exit_price="73.99")
    live.bid("B", 3, exit_price="74.00")
    live.next_round()
    assert live.auction.status == "closed"
    return live


def sealed_finish(make_world, travel, finish=True):
    scenarios = (json.loads((FOLDER / f"{name}.json").read_text()) for name in NAMES if "refus" not in name)
    scenario = next(each for each in scenarios if each.get("sealed"))
    live = Live(build_world(make_world, scenario), travel, "a seed of the tests", format=scenario["format"])
    offers = scenario.pop("sealed")
    play(live, scenario)
    if finish:
        for code, offer in offers.items():
            live.bid(code, offer=codec.sealed_from_json(offer))
        live.next_round()
    return live


def capacity(travel, years=1):
    """With a replaced offer, a revision, affiliates, a seller seated late and a rejected package."""
    market = Market(sellers=3, products=years)
    market.resource("A", "Unit 1", 300, cost=80)
    market.resource("B", "Stores", 300, Kind.DEMAND)
    market.resource("C", "New unit", 200, Kind.PLANNED)
    market.open()
    market.seat("D", 0)
    market.resource("D", "Mills", 100, Kind.DEMAND)
    market.kept = {"replaced": market.offer("A", ("Unit 1", "300", "140"))}
    for year in market.auction.products.all():
        market.kept["counts"] = market.offer("A", ("Unit 1", "300", "135"), product=year)
        market.offer("B", ("Stores", "150", "130"), ("Stores", "150", "150"), product=year)
    market.offer("C", ("New unit", "200", "230"))
    market.offer("D", ("Mills", "100", "131"))
    market.close(travel)
    finding = market.rule("New unit", "revise", "200")
    market.offer("C", ("New unit", "200", "145"), revises=finding)
    seats, manager = market.seats, {"actor": market.actor, "reason": "For the test"}
    rulings.set_affiliates(**manager, auction=market.auction, groups={seats["B"]: "One", seats["C"]: "One"})
    for code in "ABCD":
        rulings.judge_package(**manager, seat=seats[code], accept=code != "D")
    market.clear()
    return market
