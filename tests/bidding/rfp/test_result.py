"""What follows the close: the record, the commission's review, the public result, agreements and statements."""

from datetime import date
from decimal import Decimal

import pytest

from accounts.actors import Actor
from auction.services import lifecycle
from contracts.services import agreements, billing, market
from documents.record.problems import RecordError
from reporting.commission import criteria
from reporting.commission.evidence.archive import build_extract, build_receipt
from reporting.commission.report import contents, papers
from reporting.commission.review import services
from reporting.commission.selectors import public_result
from tests.bidding.rfp.support import Rfp
from tests.contracts.support import CLOSE, at, load_file, paper
from tests.documents.record import second_verifier
from tests.documents.record.forgery import Forgery
from tests.support.verifiers import verify


def test_from_the_review_to_the_public_result_and_a_statement(travel):
    travel(to=CLOSE)
    rfp = Rfp(travel, delivery_start="2031-06-01", delivery_end="2032-05-31").both_windows()
    auction, chair, utility = rfp.auction, Actor(rfp.decider), Actor(rfp.utility)
    assert [(check.state, check.evidence[0]) for check in criteria.checks(auction)][:2] == [
        ("Met", "2 of 2 registered bidders bid at least one tranche in window 1."),
        ("Met", "12-month: 4 bid for a target of 2 in window 2, its best."),
    ]
    sheets = {part.name: part.rows for part in contents.parts(auction)}
    assert sheets["Products"] == [["12-month", 5, 5, 0, Decimal("72.37"), Decimal("70.514")]]
    assert [row[-1] for row in sheets["First window"]] == ["Taken", "Taken", *["Not below the benchmark"] * 2]
    every_bid, _ = auction.procedure.appendices(auction)
    assert [row[3] for row in every_bid.rows] == ["Counts", "Counts", "Replaced", "Counts", "Counts"]
    assert papers.report_pdf(auction).startswith(b"%PDF") and papers.report_workbook(auction).startswith(b"PK")
    assert "$73.41" in rfp.read(rfp.commission, "commission:review")

    services.send_report(actor=rfp.actor, auction=auction, conduct="kept", competitive=True)
    assert not auction.agreements.exists() and "Bramble" not in rfp.read(rfp.utility)
    services.decide(actor=chair, auction=auction, accept=True, grounds="Order 31-1")
    assert "Bramble" in rfp.read(rfp.utility) and "68.11" not in rfp.read(None, "public:results")
    services.release(actor=chair, auction=auction)
    assert [(str(price), n) for _, price, n in public_result(auction).prices] == [
        ("68.11", 2),
        ("69.53", 1),
        ("73.41", 2),
    ]
    page = rfp.read(None, "public:results")
    assert "$68.11" in page and "Acorn" not in page and "74.19" not in page

    agreement = auction.agreements.get(seat=rfp.seats["B"])
    for actor in (Actor(rfp.rival), utility):
        agreements.sign(actor=actor, agreement=agreement, name="A Signer", title="VP", paper=paper())
    travel(to=at(2031, 7, 2, 10))
    june = date(2031, 6, 1)
    market.upload_load(actor=utility, auction=auction, data=load_file(june, mw=100), filename="load.csv")
    statements = billing.issue_statements(actor=utility, auction=auction, month=june)
    # A tranche is 5% of 72,000 MWh: 3,600 at $69.53 and 7,200 at $73.41.
    assert [each.figure.value for each in statements if each.agreement == agreement] == [Decimal("778860.00")]


def test_a_rejected_result_leaves_no_award_on_a_bidders_page(rfp):
    rfp.both_windows()
    services.decide(actor=Actor(rfp.decider), auction=rfp.auction, accept=False, grounds="Too few bidders")
    page = rfp.read(rfp.bidder)
    assert "No award stands" in page and "68.11" not in page and not rfp.auction.agreements.exists()


def test_a_receipt_is_found_in_the_record_and_the_extract(rfp):
    record = rfp.both_windows().record()
    for content in (record, build_extract(rfp.seats["A"])):
        counts = verify(content, receipt=build_receipt(rfp.first_bid.entry)).receipt
        assert counts.endswith("of A for window 1 is here, unchanged, and no later sealed bid replaces it.")
        assert "it was replaced by" in verify(content, receipt=build_receipt(rfp.replaced.entry)).receipt


def test_with_nothing_offered_the_whole_target_is_unfilled(rfp):
    assert rfp.open().close().open().close().awards() == []
    assert (rfp.auction.status, rfp.auction.products.get().unfilled) == ("closed", 5)
    verify(rfp.record())
    second_verifier.check(rfp.record())
    assert rfp.read(rfp.commission).count("Nothing was offered.") == 2
    assert papers.report_pdf(rfp.auction).startswith(b"%PDF")


def test_a_cancelled_window_stays_sealed(rfp):
    rfp.first_window().open().bid("A", (1, "73.07"))
    lifecycle.cancel(actor=rfp.actor, auction=rfp.auction, reason="An order")
    record = rfp.record()
    assert "The offers are sealed" in verify(record).caveat
    assert "73.07" not in Forgery(record).text() + rfp.read(rfp.manager)


def test_a_forged_record_fails_even_when_it_is_signed_again(rfp):
    record, last = rfp.both_windows().record(), rfp.last_bid

    def bid(forgery):
        return forgery.confirmed(last.confirmation)

    def leave_out(forgery):
        forgery.find("window-closed", window=2)["body"]["heads"][bid(forgery)["chain"]]["number"] = (
            last.entry.number - 1
        )

    forgeries = {
        "does not follow from the recorded acts": lambda f: bid(f)["body"]["offers"][0].update(price="76.00"),
        "is stamped after the deadline of window 2": lambda f: bid(f).update(at="2099-01-01T00:00:00.000000Z"),
        "was confirmed, but left out of window 2": leave_out,
        "is for a window that was never opened": lambda f: bid(f)["body"].update(window=3),
        "is not in that bidder's chain": lambda f: bid(f)["body"].update(bidder="A"),
        "window 1 did not close at the deadline": lambda f: f.find("window-opened")["body"].update(
            closes_at="2099-01-01T00:00:00Z"
        ),
        "window 2 did not ask for what was open": lambda f: f.find("window-opened", window=2)["body"].update(
            wanted={"12-month": 1}
        ),
        "the recorded result of window 1": lambda f: f.find("window-cleared")["body"]["result"].update(awards=[]),
        "the recorded awards are not": lambda f: f.find("auction-closed")["body"]["awards"].pop(),
        "scenario.json does not follow": lambda f: f.files["scenario.json"]["products"][0].update(benchmark="80.00"),
    }
    verify(Forgery(record).relink().signed())
    second_verifier.check(record)
    for problem, change in forgeries.items():
        forgery = Forgery(record)
        change(forgery)
        with pytest.raises(RecordError, match=problem):
            verify(forgery.relink().signed())
        if "deadline" not in problem:  # The second verifier checks no times.
            with pytest.raises(AssertionError):
                second_verifier.check(forgery.signed())
