from datetime import timedelta
from decimal import Decimal

import pytest

from auction import record
from auction.models import Auction
from backbone import clock
from bidding import export, state
from bidding.services import interventions, rounds, timing
from bidding.services.control import preview, seen_token
from clearing.replay import replay
from tests.bidding.helpers import ask, everyone_bids, position, public_messages, refused
from tests.support.live import Live


def test_a_time_out_stops_the_clock_and_gives_the_time_back(live, control, travel):
    travel(minutes=4)
    timing.call_time_out(**control, expected_minutes=20)
    with refused("paused"):
        live.bid("A", 5)
    with refused(match="already paused"):
        timing.call_time_out(**control, expected_minutes=20)
    travel(hours=1)
    rounds.settle(live.auction)
    timing.resume(**control)
    assert timedelta(minutes=5, seconds=30) < live.round.ends_at - clock.now() <= timedelta(minutes=6)
    assert "about 20 minutes" in public_messages(live) and "For the test" not in public_messages(live)


def test_after_a_suspension_the_phase_starts_again_in_full(live, control, travel):
    travel(minutes=9)
    timing.suspend(**control, until=clock.now() + timedelta(hours=15))
    travel(hours=15, outage=True)
    timing.resume(**control)
    assert live.round.ends_at - clock.now() > timedelta(minutes=9)


def test_a_preview_changes_nothing_and_a_control_needs_a_reason(live, control):
    entries = live.auction.entries.count()
    assert "clock stops" in preview(timing.call_time_out, **control, expected_minutes=5)[0]
    with refused("reason"):
        timing.call_time_out(**control | {"reason": " "}, expected_minutes=5)
    assert (live.auction.entries.count(), live.round.pause) == (entries, "")


def test_held_results_wait_and_an_override_sets_the_next_price(live, control, travel):
    product = live.products[0]
    interventions.hold_results(**control)
    everyone_bids(live)
    live.reach("calculating")
    travel(hours=1)
    rounds.settle(live.auction)
    assert live.round.report is None
    for price in ("74.82", "71.24"):
        with refused("going-price", r"\$71.25 to \$74.81"):
            interventions.override_prices(**control, prices={product: Decimal(price)})
    interventions.override_prices(**control, prices={product: Decimal("74.00")})
    interventions.release_results(**control)
    assert (live.round.report["range"], live.round.report["next_prices"]) == ("51–55", {product: "74.00"})
    assert "set the price" not in public_messages(live)


def test_under_a_published_table_an_override_is_announced(make_world, travel):
    live = Live(make_world("aep-ohio"), travel)
    everyone_bids(live, 25)
    live.reach("calculating")
    prices = {live.products[0]: Decimal("74.11")}
    interventions.override_prices(actor=live.world.actor, auction=live.auction, reason="Pace", prices=prices)
    live.reach("reporting")
    assert "set the price for round 2" in public_messages(live)


@pytest.mark.parametrize("rules", ["firstenergy", "aes-ohio", "aep-ohio"])
def test_an_override_goes_outside_a_guideline_after_a_warning(make_world, travel, rules):
    world = make_world(rules, products=1, eligibility=[8, 8])
    world.auction.products.update(target=10)
    live = Live(world, travel)
    everyone_bids(live, 8)
    live.reach("calculating")

    def override(price):
        prices = {live.products[0]: Decimal(price)}
        return interventions.override_prices(actor=world.actor, auction=live.auction, reason="Pace", prices=prices)

    for price in ("75.00", "75.01", "0"):
        with refused("going-price", r"under \$75.00, and at least a cent"):
            override(price)
    assert "Warning" not in override("71.25")[0]
    for price in ("74.99", "71.24"):
        assert override(price)[0].startswith(f"Warning: ${price} for {live.products[0]} is outside the guideline")
    entry = live.auction.entries.filter(kind="prices-overridden").latest("number")
    assert entry.content["body"]["outside_the_guideline"] == live.products
    live.next_round()
    assert live.round.prices == {live.products[0]: Decimal("71.24")}


def test_the_schedule_keeps_the_rulebooks_limits_and_brings_no_deadline_forward(live, control):
    with refused(match="at least 15 minutes"):
        timing.change_schedule(**control, lengths={"recess_seconds": 60})
    with refused(match="not brought forward"):
        timing.change_schedule(**control, lengths={}, phase_ends_at=live.round.ends_at - timedelta(seconds=1))
    later = live.round.ends_at + timedelta(minutes=1)
    timing.change_schedule(**control, lengths={"bidding_seconds": 90}, phase_ends_at=later)
    assert live.round.due_at == later
    everyone_bids(live)
    live.next_round()
    assert live.round.ends_at - live.round.starts_at == timedelta(seconds=90)


@pytest.mark.parametrize(
    ("criteria", "refusal"),
    [
        ({"cut_criteria": ""}, "No criteria"),
        ({"cut_last_round": 1}, "after round 1"),
        ({"cut_lapse_ratio": Decimal("2.3")}, "lapsed in round 1"),
        ({"cut_lapse_ratio": Decimal("2.4"), "cut_last_round": 2}, None),
    ],
)
def test_the_volume_is_cut_only_until_the_discretion_lapses(live, control, criteria, refusal):
    Auction.objects.update(**{"cut_criteria": "Thin supply", **criteria})
    everyone_bids(live)  # 90 tranches are 2.37 times the target.
    live.next_round()
    targets = {live.products[0]: 20}
    if refusal:
        with refused("cut-lapsed", refusal):
            interventions.cut_volume(**control, targets=targets)
        return
    interventions.cut_volume(**control, targets=targets)
    assert "reduced" not in public_messages(live)
    everyone_bids(live)
    live.next_round()
    assert (live.round.targets, position(live, "A").eligibility) == (targets, 20)
    assert "to 20 tranches" in public_messages(live)


def test_a_removed_bidder_is_still_bound_and_delays_nobody(live, control):
    everyone_bids(live)
    interventions.remove_bidder(**control, seat=live.world.seats["C"])
    live.next_round()
    with refused("removed"):
        live.bid("C", 30)
    live.bid("A", 15, exit_price="75.00")
    live.bid("B", 0, exit_price="74.00")
    live.reach_deadline()
    assert not live.round.is_extended and "removed" not in public_messages(live)
    live.next_round()
    stored = export.result(live.auction)
    assert stored["rounds"][1]["bidders"]["C"]["default"]
    assert stored == replay(export.scenario(live.auction))


def test_going_back_voids_the_round_once_and_gives_its_pauses_back(live, control):
    everyone_bids(live)
    live.next_round()
    first_try, stale_review = live.round, live.review("A", 30)
    live.bid("B", 30)
    ask(live, "B", "extension")
    seen = seen_token(live.round)
    timing.go_back(**control, seen=seen)
    with refused("stale"):  # A second manager presses the same button.
        timing.go_back(**control, seen=seen)
    timing.resume(**control)

    assert (live.round.number, live.round.prices, live.round.takes_bids) == (2, first_try.prices, True)
    assert state.pauses_left(live.auction, "extension", live.world.seats["B"]) == 2
    with refused("wrong-round", "void"):
        live.confirm("A", stale_review)
    assert first_try.bids.count() == record.entries(live.auction, "round-voided").count() == 1
    live.play_to_close()
    assert export.result(live.auction) == replay(export.scenario(live.auction))


def test_going_back_twice_undoes_a_published_round_and_restores_a_view(make_world, travel):
    live = Live(make_world("firstenergy", products=1, eligibility=[15, 15, 15]), travel)
    control = {"actor": live.world.actor, "auction": live.auction, "reason": "A fault"}
    live.bid("A", 15)
    live.bid("B", 15)
    live.next_round()
    assert live.auction.seats.get(code="C").view_lost_at
    timing.go_back(**control)
    timing.go_back(**control)
    with refused(match="nothing to undo"):
        timing.go_back(**control)
    timing.resume(**control)
    assert live.bid("C", 15).round.number == 1


def test_a_cancelled_auction_takes_no_bid_and_no_control(live, control):
    review = live.review("A", 5)
    interventions.cancel(**control)
    with refused("auction-status", "canceled"):
        live.confirm("A", review)
    with refused("auction-status"):
        timing.go_back(**control)
    assert live.round.due_at is None


def test_a_round_ends_early_only_once_everyone_has_bid(live):
    with refused(match="Not everyone"):
        timing.skip_ahead(actor=live.world.actor, auction=live.auction)
    everyone_bids(live)
    timing.skip_ahead(actor=live.world.actor, auction=live.auction)
    assert live.round.phase == "calculating"


def test_two_auctions_run_at_once_with_one_person_in_both(live, make_world, travel):
    other = make_world("aep-ohio", eligibility=())
    other.seat("A", 20, live.world.bidder)
    second = Live(other, travel)
    timing.call_time_out(actor=live.world.actor, auction=live.auction, reason="Here only", expected_minutes=5)
    second.bid("A", 20)
    second.next_round()
    assert (second.auction.status, live.round.number, live.round.bids.count()) == ("closed", 1, 0)


def test_putting_off_a_start_is_refused_once_bidding_has_begun(make_world, travel):
    live = Live(make_world(), travel, starts_at=clock.now() + timedelta(minutes=1))
    control = {"actor": live.world.actor, "auction": live.auction, "reason": "Not ready"}
    seen, later = seen_token(live.round), live.round.starts_at + timedelta(hours=1)
    live.reach("bidding")
    with refused("stale"):  # It would move the end of bidding, where the manager was shown the start.
        timing.change_schedule(**control, lengths={}, phase_ends_at=later, seen=seen)
