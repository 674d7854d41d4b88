"""Whatever the services allow, the record verifies, and holds what it may."""

from decimal import Decimal

import pytest

from auction.services import lifecycle
from backbone import jobs
from bidding import export
from bidding.models import Round
from bidding.services import interventions, timing
from tests.documents.record import plays
from tests.documents.record.forgery import Forgery
from tests.documents.record.plays import control, record_of
from tests.documents.record.second_verifier import check
from tests.support.live import Live
from tests.support.verifiers import verify

CLOSED_FILES = {"entries.jsonl", "rulebook.toml", "seed.json", "scenario.json", "result.json"}


@pytest.mark.parametrize("rules", ["firstenergy-2008", "firstenergy", "aes-ohio", "aep-ohio"])
def test_each_clock_rulebook(rules, make_world, travel):
    world = make_world(rules, eligibility=())
    total = sum(product.target for product in world.auction.products.all())
    for code in "ABC":
        world.seat(code, total // 2)
    live = Live(world, travel)
    for _ in range(2):
        live.robots_bid()
        live.next_round()
    while world.auction.status == "live":  # Default bids end it soon, and call on the lottery.
        live.next_round()

    content = record_of(world)

    opened = Forgery(content)
    assert verify(content).caveat == ""
    assert opened.names() == CLOSED_FILES
    assert opened.files["scenario.json"] == export.scenario(world.auction)
    assert opened.files["result.json"]["awards"]
    assert check(content) == verify(content).fingerprint


def test_void_rounds_cuts_pauses_and_a_removed_bidder(clock):
    content = clock.record

    assert "(bids: 11; rounds: 3; void rounds: 2)" in " ".join(verify(content).findings)
    rounds = Forgery(content).files["scenario.json"]["rounds"]
    assert [sorted(each["bids"]) for each in rounds] == [["A", "B", "C"], ["A", "B", "C"], ["A", "B"]]
    assert list(rounds[0]["targets"].values()) == [10]
    assert check(content)


def test_a_sealed_round(make_world, travel):
    live = plays.sealed_finish(make_world, travel)

    content = record_of(live.world)

    assert verify(content).caveat == ""
    assert Forgery(content).files["scenario.json"]["sealed"]
    assert check(content)


def test_a_cut_before_its_round_opens_and_a_round_ended_early(make_world, travel):
    live = plays.small_clock(make_world, travel)
    timing.go_back(**control(live))
    interventions.cut_volume(**control(live), targets={live.products[0]: 5})
    timing.resume(**control(live))
    for code in "ABC":
        live.bid(code, 1)
    timing.skip_ahead(actor=live.world.actor, auction=live.auction)
    jobs.run_waiting()
    live.next_round()

    assert verify(record_of(live.world)).caveat == ""


@pytest.mark.parametrize("years", [1, 2])
def test_a_capacity_auction(years, db, travel):
    market = plays.capacity(travel, years)

    content = record_of(market)

    codes = [product.code for product in market.auction.products.all()]
    yearly = {f"{kind}-{code}.json" for kind in ("scenario", "result") for code in codes}
    expected = CLOSED_FILES if years == 1 else {"entries.jsonl", "rulebook.toml", "seed.json", *yearly}
    assert verify(content).caveat == ""
    assert Forgery(content).names() == expected
    assert check(content)


def test_no_export_holds_the_seed_before_the_close(make_world, travel):
    assert "had not closed" in verify(record_of(make_world())).caveat
    live = plays.small_clock(make_world, travel)
    live.bid("A", 8)
    live.bid("B", 8)
    exports = [record_of(live.world)]
    live.reach(Round.Phase.CALCULATING)
    exports.append(record_of(live.world))
    lifecycle.cancel(**control(live))
    exports.append(record_of(live.world))

    for content, state in zip(exports, ["had not closed", "had not closed", "was canceled"], strict=True):
        assert f"The auction {state}, so this record has no seed" in verify(content).caveat
        assert live.auction.seed not in Forgery(content).text()
        assert check(content)


def test_no_export_holds_the_seed_during_the_sealed_round(make_world, travel):
    live = plays.sealed_finish(make_world, travel, finish=False)

    content = record_of(live.world)

    assert live.round.is_sealed
    assert "had not closed" in verify(content).caveat
    assert live.auction.seed not in Forgery(content).text()


@pytest.mark.parametrize("ending", ["closes", "is canceled"])
def test_offers_and_costs_stay_sealed_until_the_window_closes(ending, db, travel):
    market = plays.Market()
    market.resource("A", "Unit 1", 300, cost=Decimal("81.37"))
    exports = [record_of(market)]
    market.open()
    market.offer("A", ("Unit 1", "300", "123.45"))
    exports.append(record_of(market))
    if ending == "closes":
        market.close(travel)
        unsealed = record_of(market)
        assert '"123.45"' in Forgery(unsealed).text()
        assert "sealed" not in verify(unsealed).caveat
    else:
        lifecycle.cancel(actor=market.actor, auction=market.auction, reason="Called off")
        exports.append(record_of(market))

    for content in exports:
        assert "The offers are sealed" in verify(content).caveat
        assert "123.45" not in Forgery(content).text()
        assert "81.37" not in Forgery(content).text()
        assert check(content)
