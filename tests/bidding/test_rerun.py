"""Running round 1 again at higher prices (firstenergy-2008 II.B)."""

from decimal import Decimal

import pytest

from bidding import export
from bidding.services import timing
from clearing.replay import replay
from documents.record.problems import RecordError
from tests.bidding.console.support import Desk
from tests.bidding.helpers import everyone_bids, public_messages, refused
from tests.documents.record.forgery import Forgery
from tests.documents.record.plays import record_of
from tests.reporting.commission.support import pdf_text
from tests.support.live import Live
from tests.support.verifiers import verify


def rerun(live, price):
    prices = {live.products[0]: Decimal(price)}
    return timing.rerun_first_round(actor=live.world.actor, auction=live.auction, reason="Thin", prices=prices)


def test_a_thin_first_round_runs_again_and_the_record_bears_it_out(make_world, travel):
    world = make_world(products=1, eligibility=[30, 30, 30])
    live, desk = Live(world, travel, holds_closing_round=True), Desk(world)
    (product,) = live.products
    everyone_bids(live, 5)
    live.reach("calculating")
    desk.do("rerun", {f"price-{product}": "82.50", "reason": "Too few came"})
    assert "at new prices per MWh: 17-month" in public_messages(live) and "$82.50" in public_messages(live)
    assert "Too few came" not in public_messages(live)
    desk.do("resume")
    everyone_bids(live, 12)
    live.reach("calculating")
    assert "They close the auction" in desk.do("release")
    live.next_round()

    assert set(live.auction.awards.values_list("price", "tranches")) == {(Decimal("82.50"), 12)}
    assert replay(export.scenario(live.auction))["awards"] == export.result(live.auction)["awards"]
    report = pdf_text(desk.get("commission:report").content)
    assert all(words in report for words in ("Starting prices raised", "$75.00", "82.50", "Too few came"))
    record = record_of(world)
    verify(record)
    forgery = Forgery(record)
    forgery.entries.remove(forgery.find("starting-prices-raised"))
    with pytest.raises(RecordError, match="round 1 opened again at prices that were not recorded"):
        verify(forgery.relink().signed())


def test_prices_only_rise_within_their_range_between_round_one_and_round_two(live, control):
    with refused("no-rerun", "only once round 1 is calculated"):
        rerun(live, 80)
    everyone_bids(live)
    live.reach("reporting")
    for price in ("74.99", "100.01"):
        with refused("starting-price", r"from \$75.00 to \$100.00"):
            rerun(live, price)
    with refused(match="Raise at least one"):
        rerun(live, 75)
    rerun(live, 100)
    timing.resume(**control)
    everyone_bids(live)
    live.reach("reporting")
    with refused("no-rerun", "top of its published range"):
        rerun(live, 100)
    live.next_round()
    with refused("no-rerun", "before round 2"):
        rerun(live, 100)
    verify(record_of(live.world))


def test_other_rulebooks_keep_their_starting_prices(make_world, travel):
    live = Live(make_world("aep-ohio"), travel)
    everyone_bids(live, 25)
    live.reach("calculating")
    with refused("no-rerun", "keeps the starting prices"):
        rerun(live, 80)
