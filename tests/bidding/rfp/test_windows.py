import json
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from auction import record
from auction.models import Auction
from auction.selectors.checklist import checklist
from auction.services import lifecycle, terms, trials
from backbone import arrivals, clock, heartbeat, jobs
from backbone.errors import DomainError
from bidding.rfp import selectors
from bidding.rfp.services import windows
from bidding.rfp.services.windows import KEEPER
from clearing.replay import replay
from documents.record.verifier import verify
from tests.bidding.rfp.support import Rfp
from tests.support.rulebooks import edited

SCENARIOS = Path(__file__).parents[2] / "scenarios"


@pytest.mark.parametrize("name", ["rfp-pay-as-bid", "rfp-supplemental", "rfp-tie", "rfp-uniform-short"])
def test_a_worked_case_played_live_gives_its_result(travel, name):
    case, expected = (json.loads((SCENARIOS / f"{name}{end}.json").read_text()) for end in ("", ".expected"))
    (product,) = case["products"]
    rfp = Rfp(
        travel,
        eligibility=(),
        price=product.get("benchmark"),
        code=f'"{product["id"]}"',
        target=product["target"],
        benchmark='"secret"' if "benchmark" in product else '"none"',
        pricing=f'"{case.get("pricing", "pay-as-bid")}"',
        supplemental=json.dumps(case.get("supplemental", False)),
    )
    for bidder in case["bidders"]:
        rfp.seat(bidder["id"], min(bidder["eligibility"], product["target"]))
    for window in case["windows"]:
        rfp.open(case["seed"])
        for bidder, offers in window["bids"].items():
            rfp.bid(bidder, *((each["tranches"], each["price"]) for each in offers))
        rfp.close()
    (played,) = rfp.auction.procedure.replays(rfp.auction).values()
    assert played.result == expected == replay(played.scenario)
    assert not verify(rfp.record()).caveat


def test_the_supplemental_window_buys_what_is_left_with_what_is_left(rfp):
    rfp.first_window()
    assert (rfp.auction.status, rfp.awards()) == ("live", [])
    assert rfp.auction.messages.last().body == "A supplemental window will follow. It buys 2 tranches of 12-month."
    rfp.open()
    with pytest.raises(DomainError, match="No supplemental window is waiting"):
        rfp.open()
    with pytest.raises(DomainError, match="You offer 3 tranches in all, but your eligibility is 2"):
        rfp.review("A", (3, "70"))
    assert rfp.review("B", (1, "90")).warnings == []
    rfp.bid("B", (1, "90"))
    rfp.close()
    # A's offer at $74.19 did not carry over, and there is no third window.
    assert rfp.awards() == [("A", 2, "68.11"), ("B", 1, "69.53"), ("B", 1, "90.00")]
    assert (rfp.auction.status, rfp.auction.products.get().unfilled) == ("closed", 1)
    windows.clear_window(window_id=str(rfp.window.id))
    assert record.entries(rfp.auction, "window-cleared").count() == 2


def test_the_last_confirmed_bid_counts_and_a_repeat_gives_its_receipt_however_late(rfp):
    rfp.open()
    first, stale = rfp.review("A", (4, "60")), rfp.review("A", (1, "50"))
    receipt = rfp.confirm("A", first)
    with pytest.raises(DomainError, match=f"confirmed another bid.*{receipt.confirmation}"):
        rfp.confirm("A", stale)
    rfp.bid("A", (3, "65"))
    rfp.bid("B", (3, "61"))
    rfp.bid("B")
    late = rfp.review("B", (2, "62"))
    rfp.close().open()
    assert rfp.confirm("A", first) == receipt
    with pytest.raises(DomainError, match=r"The window closed at .* It does not count"):
        rfp.confirm("B", late)
    assert rfp.close().awards() == [("A", 3, "65.00")]
    assert [each.content["body"]["rule"] for each in record.entries(rfp.auction, "sealed-bid-refused")] == [
        "superseded",
        "too-late",
    ]


def test_a_late_bid_closes_the_window_when_no_ticker_has(rfp, travel):
    review = rfp.open().review("A", (1, "60"))
    travel(to=rfp.window.closes_at)
    with pytest.raises(DomainError, match="It does not count"):
        rfp.confirm("A", review)
    assert rfp.window.state == "clearing"


def test_an_outage_brings_a_time_out_and_confirmed_bids_stand(rfp, travel):
    rfp.open().bid("A", (4, "60"))
    travel(to=rfp.window.closes_at - timedelta(seconds=30))
    travel(seconds=60, outage=True)
    heartbeat.beat()
    with pytest.raises(DomainError, match="You will have time to bid when the window reopens"):
        rfp.review("B", (1, "61"))
    assert rfp.window.state == "timeout"
    closes_at = clock.now() + timedelta(hours=1)
    KEEPER.resume(actor=rfp.actor, auction=rfp.auction, closes_at=closes_at, reason="The site is back.")
    KEEPER.extend(actor=rfp.actor, auction=rfp.auction, closes_at=closes_at + timedelta(hours=1), reason="Asked for.")
    rfp.bid("B", (1, "61"))
    assert rfp.close().awards() == [("A", 4, "60.00"), ("B", 1, "61.00")]
    assert not verify(rfp.record()).caveat


def test_a_confirmation_that_arrived_before_a_time_out_counts(rfp, travel, monkeypatch):
    review, arrived = rfp.open().review("A", (1, "60")), clock.now()
    travel(seconds=1)
    KEEPER.call_timeout(actor=rfp.actor, auction=rfp.auction, reason="A fault")
    monkeypatch.setattr(arrivals, "stamp", lambda now: arrived)
    assert rfp.confirm("A", review).confirmed_at == arrived


def test_a_window_that_is_cancelled_as_it_clears_awards_nothing(rfp, travel):
    rfp.open().bid("A", (4, "60"))
    travel(to=rfp.window.closes_at)
    KEEPER.settle(rfp.auction)
    lifecycle.cancel(actor=rfp.actor, auction=rfp.auction, reason="An order")
    jobs.run_waiting()
    assert (rfp.awards(), rfp.window.outcome) == ([], None)
    assert "Nothing is awarded" in rfp.read(rfp.bidder)


def test_the_window_opens_only_with_a_benchmark_and_then_that_is_fixed(travel):
    rfp = Rfp(travel, price=None)
    assert "Set the benchmark" in [step.text for step in checklist(rfp.auction) if not step.done]
    with pytest.raises(DomainError, match="12-month has no benchmark"):
        rfp.open()
    assert "12-month $70.00" in rfp.set_benchmark("70")[0] and rfp.set_benchmark("70") == []
    assert "12-month $70.00" in rfp.auction.messages.last().body
    rfp.open()
    with pytest.raises(DomainError, match="already open"):
        rfp.set_benchmark("71")


def test_a_secret_benchmark_reaches_neither_a_trial_nor_a_rulebook_that_publishes(travel):
    rfp = Rfp(travel, benchmark='"secret"')
    assert list(selectors.benchmarks(rfp.auction).values()) == [Decimal("72.37")]
    assert selectors.benchmarks(trials.create_trial(actor=rfp.actor, auction=rfp.auction, name="Trial")) == {}
    terms.replace_rulebook(actor=rfp.actor, auction=rfp.auction, text=edited("ohio-pipp"), reason="To publish it")
    assert "To be announced" in rfp.read(None, "public:auction")
    assert windows.obstacles(rfp.auction) == ["12-month has no benchmark."]


def test_the_commission_is_told_which_offers_the_lottery_settled(rfp):
    rfp.open().bid("A", (1, "60"), (3, "65"))
    rfp.bid("B", (2, "65"), (1, "66"))
    ((_, lines),) = selectors.books(rfp.close().auction)
    assert [line.fate for line in lines] == ["Taken", *["Tied, and settled by the lottery"] * 2, "Not needed"]
    assert record.entries(rfp.auction, "window-cleared").get().content["body"]["draws"]


def test_a_page_that_read_the_auction_just_before_its_close_promises_no_other_window(rfp):
    before = Auction.objects.get(pk=rfp.first_window().open().auction.pk)
    rfp.close()
    assert not selectors.awaits_supplemental(before, selectors.latest_window(before))
