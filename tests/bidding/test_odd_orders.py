"""The manager's controls in any order leave an auction that closes, replays and verifies."""

import random
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest

from backbone import clock
from backbone.errors import DomainError
from bidding import export, state
from bidding.api.replies import StateSerializer
from bidding.portal.selectors import desk_of
from bidding.services import interventions, timing
from clearing.model import SealedOffer
from clearing.replay import replay
from documents.record.verifier import verify
from tests.bidding.helpers import ask
from tests.documents.record.plays import record_of
from tests.support.live import Live

STEPS = 45


def acts(live, chance):
    control = {"actor": live.world.actor, "auction": live.auction, "reason": "For the test"}
    round_, code = live.round, chance.choice(sorted(live.world.seats))
    product, later = chance.choice(live.products), clock.now() + timedelta(hours=1)
    price = round(round_.prices[product] * Decimal("0.96"), 2)
    return [
        lambda: timing.call_time_out(**control, expected_minutes=5),
        lambda: timing.suspend(**control, until=later),
        lambda: timing.go_back(**control),
        lambda: timing.change_schedule(**control, lengths={}, phase_ends_at=later),
        lambda: interventions.hold_results(**control),
        lambda: interventions.override_prices(**control, prices={product: price}),
        lambda: interventions.cut_volume(**control, targets={product: round_.targets[product] - 1}),
        lambda: interventions.remove_bidder(**control, seat=live.world.seats["C"]),
        lambda: ask(live, code, "extension"),
        lambda: live.travel(seconds=30, outage=True),
    ]


def go_on(live):
    control = {"actor": live.world.actor, "auction": live.auction, "reason": "For the test"}
    if live.round.pause:
        timing.resume(**control)
    elif live.round.held and live.round.is_cleared:
        interventions.release_results(**control)
    else:
        if live.round.takes_bids:
            live.robots_bid()
        live.reach_deadline()
    live.auction.refresh_from_db()


@pytest.mark.parametrize(
    ("rules", "products", "seed"), [("firstenergy-2008", 2, 2), ("firstenergy", 2, 2), ("firstenergy", 1, 0)]
)
def test_controls_in_any_order(make_world, travel, rules, products, seed):
    world = make_world(rules, products=products, eligibility=[8, 8, 8, 1])
    world.auction.products.update(target=18 // products)
    live, chance = Live(world, travel, cut_criteria="Thin supply"), random.Random(f"{rules}{products}{seed}")
    steps = 0
    while live.auction.status == "live":
        steps += 1
        if steps <= STEPS and chance.random() < 0.5:
            with suppress(DomainError):
                chance.choice(acts(live, chance))()
            seat = world.seats[chance.choice(sorted(world.seats))]
            assert StateSerializer(desk_of(seat), context={"version": 0}).data["auction"]["status"]
        else:
            go_on(live)
    assert export.result(live.auction) == replay(export.scenario(live.auction))
    verify(record_of(world))


def test_a_sealed_round_is_held_again_with_one_bidder_removed(make_world, travel):
    world = make_world("firstenergy", products=1, eligibility=[8, 8, 8])
    world.auction.products.update(target=18)
    live = Live(world, travel)
    control = {"actor": world.actor, "auction": live.auction, "reason": "For the test"}
    for quantities in ((8, 8, 8), (8, 4, 4)):
        for code, tranches in zip("ABC", quantities, strict=True):
            live.bid(code, tranches)
        live.next_round()
    ceiling = state.sealed_ceiling(live.round)
    live.bid("C", offer=[SealedOffer(4, ceiling - 2)])
    timing.go_back(**control)
    interventions.remove_bidder(**control, seat=world.seats["C"])
    timing.resume(**control)
    live.bid("B", offer=[SealedOffer(4, ceiling - 1)])
    live.next_round()
    dearest = live.auction.awards.filter(price=ceiling - 1).values_list("seat__code", "tranches")
    assert list(dearest) == [("B", 2)]
    assert export.result(live.auction) == replay(export.scenario(live.auction))
    verify(record_of(world))
