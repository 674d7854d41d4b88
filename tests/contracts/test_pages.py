from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auction.access import find_viewer
from auction.navigation import todos_for
from contracts.services import market
from contracts.terms import InForce
from tests.contracts.support import BILLING, at, hour
from tests.support.world import signed_in

CREDIT = {
    **{"split_rating": "worst", "minimum_margin": "$50,000", "cutoff": "11:30", "warning_days": "45"},
    **{"cash_days": "1", "letter_days": "3", "late_days": "2", "substitute_days": "20"},
    **{"grades-2-rating": "baa3", "grades-2-percent": "5", "grades-2-limit_cap": "2,000,000"},
    **{"requirement-0-months_left": "1", "requirement-0-per_tranche": "250,000"},
}


def test_the_utility_enters_the_terms_that_a_filing_lacks(make_deal):
    deal = make_deal("firstenergy-2008").close().decide()
    client, url = signed_in(deal.world.utility), deal.world.url
    for change, refusal in (
        ({"grades-2-percent": ""}, "This row needs it"),
        ({"warning_days": "5"}, "warning cannot come"),
    ):
        page = client.post(url("contracts:credit-terms"), CREDIT | change).text
        assert refusal in page and "250,000" in page
    assert client.post(url("contracts:credit-terms"), CREDIT).status_code == 302
    assert 'value="BBB-"' in client.get(url("contracts:credit-terms")).text
    client.post(
        url("contracts:billing-terms"), {"statement_days": 4, "due_day": 15, "dispute_days": 60, "band_percent": 0}
    )
    assert InForce(deal.auction).billing.due_day == 15
    for due_day, fee in ((25, "12,000"), (15, "1,200")):
        client.post(url("contracts:fee"), {"amount": fee})
        deal.do(market.enter_terms, part="billing", values=BILLING | {"due_day": due_day})
    assert all(
        "Billing terms: due day 25." in page and "Tranche fee ($): 12000" in page for page in deal.both_see("terms")
    )
    own = {"agreement_id": deal.agreement().id}
    client.post(url("contracts:assess", **own), {"moodys": "A1", "net_worth": "20,000,000"})
    supplier = signed_in(deal.world.bidder)
    assert "$2,500,000.00 − $1,000,000.00 − $0.00" in supplier.get(url("contracts:collateral", **own)).text
    page = supplier.get(url("contracts:agreement", **own)).text
    assert all(figure in page for figure in ("$67.08", "$57.49", "8.7%", "$12,000.00"))


def test_a_rulebooks_own_terms_cannot_be_replaced(deal):
    assert (
        "The rulebook sets" in signed_in(deal.world.utility).post(deal.world.url("contracts:credit-terms"), CREDIT).text
    )


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        (b"datetime,mw\n2031-06-01 01:00,many\n", "Row 2"),
        (b"datetime,mw\n2031-06-01 01:00,4500000\n", "Is the file in kW"),
    ],
)
def test_a_bad_load_file_is_refused_with_its_cause(deal, content, refusal):
    page = signed_in(deal.world.utility).post(
        deal.world.url("contracts:load"), {"file": SimpleUploadedFile("l.csv", content)}, follow=True
    )
    assert refusal in page.text and not deal.auction.load_versions.exists()


def test_a_correction_asks_for_each_hours_price(deal, travel):
    june = date(2031, 6, 1)
    travel(to=at(2031, 7, 3, 10))
    deal.bill(june)
    deal.upload(june, changes={hour(2031, 6, 20, 13): 500})
    client, url = signed_in(deal.world.utility), deal.world.url("contracts:correct", month=june)
    assert "Settle a correction of load" in [
        todo.text for todo in todos_for(find_viewer(deal.world.utility, deal.auction.id))
    ]
    assert "Hour from 2031-06-20 13:00 EDT" in client.get(url).text
    client.post(url, {"at2031062017": "-7"})
    assert deal.agreement().items.get().figure.value == Decimal(-3500)


def test_more_suppliers_take_no_more_queries(make_deal, travel):
    def queries(**won):
        deal = make_deal().close(**won).decide().sign()
        deal.auction.utility = deal.world.manager.email  # So that the two deals share no credit.
        deal.auction.save()
        travel(to=at(2031, 7, 3, 10))
        deal.bill(date(2031, 6, 1))
        deal.value(55)
        client = signed_in(deal.world.utility)
        client.get("/")
        with CaptureQueriesContext(connection) as captured:
            for name in ("index", "billing", "portfolio"):
                assert client.get(deal.world.url(f"contracts:{name}")).status_code == 200
        return len(captured)

    assert queries(A=25) == queries(A=10, B=9, C=6)


def test_a_side_is_not_offered_a_second_dispute_while_its_first_is_open(deal, travel):
    travel(to=at(2031, 7, 3, 10))
    deal.bill(date(2031, 6, 1))
    statement = deal.agreement().statements.get()
    url = deal.world.url("contracts:statement", statement_id=statement.id)

    def offered():
        return ["Dispute it" in signed_in(user).get(url).text for user in (deal.world.bidder, deal.world.utility)]

    dispute = deal.dispute(statement, 100, actor=deal.trader("A"))
    assert offered() == [False, True]
    deal.resolve(dispute, 0)
    assert offered() == [True, True]


def test_the_home_page_marks_what_is_overdue(make_deal, travel):
    deal = make_deal().close().decide()
    before = signed_in(deal.world.bidder).get("/home/").text
    assert "Sign the agreement" in before and "Overdue" not in before
    travel(to=at(2031, 7, 3, 10))
    assert "Overdue" in signed_in(deal.world.bidder).get("/home/").text
