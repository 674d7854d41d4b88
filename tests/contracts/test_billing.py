import io
from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction
from openpyxl import load_workbook

from accounts.actors import Actor
from auction.models import Auction
from backbone.errors import DomainError
from contracts import papers
from contracts.models import Statement
from contracts.services import billing, collateral, corrections, market
from tests.contracts.support import AUGUST, BILLING, JULY, JUNE, JUNE_AMOUNT, at, at_once, hour, second_officer


def test_one_upload_bills_every_agreement_once(deal, june):
    assert (june.figure.value, june.due_on) == (JUNE_AMOUNT, date(2031, 7, 21))  # The 20th is a Sunday.
    assert deal.do(billing.issue_statements, month=JUNE) == []
    assert Statement.objects.count() == 3
    with pytest.raises(DomainError, match="July 2031 has not ended"):
        deal.do(billing.issue_statements, month=JULY)
    with pytest.raises(DatabaseError, match="never changed"), transaction.atomic():
        Statement.objects.update(due_on=JULY)


def test_two_officers_who_bill_and_call_at_once_make_one_statement_and_one_call(transactional_db, deal, travel):
    travel(to=at(2031, 7, 3, 10))
    deal.upload(JUNE, mw=1)
    deal.value(60)
    officers = [deal.utility, Actor(second_officer(deal))]

    def bill(number):
        return billing.issue_statements(actor=officers[number], auction=Auction.objects.get(), month=JUNE)

    assert sorted(map(len, at_once(bill))) == [0, 3]
    calls = at_once(lambda number: collateral.call_margin(actor=officers[number], agreement=deal.agreement()))
    assert [str(each) for each in calls if isinstance(each, DomainError)] == [
        "All of the margin has been posted or called."
    ]
    assert [each.kind for each in deal.agreement().entries.all()] == ["billed", "demanded"]


def test_missing_hours_are_named_and_a_small_file_fills_them(deal, travel):
    travel(to=at(2031, 7, 3, 10))
    with pytest.raises(DomainError, match=r"2031-06-09 04:00 EDT to 2031-06-09 05:00 EDT \(1 hour\)"):
        deal.bill(JUNE, without=[hour(2031, 6, 9, 4)])
    assert not Statement.objects.exists()
    deal.do(market.upload_load, data=b"datetime,mw\n2031-06-09 05:00,1000\n", filename="gap.csv")
    assert deal.do(billing.issue_statements, month=JUNE)[0].figure.value == JUNE_AMOUNT


def test_a_nerc_holiday_on_a_sunday_makes_the_monday_off_peak(deal):
    deal.upload(date(2032, 7, 1), mw=1)  # 22 weekdays, one of them Monday, July 5.
    load = deal.auction.load_versions.get()
    assert (load.on_peak_mwh, load.off_peak_mwh) == (21 * 16, 744 - 21 * 16)


def test_a_correction_is_a_new_line_on_a_later_statement(deal, june, travel):
    inside, outside, late = hour(2031, 6, 20, 12), hour(2031, 6, 20, 13), hour(2031, 6, 1, 12)
    travel(to=at(2031, 8, 4, 10))
    notes = " ".join(deal.upload(JUNE, changes={inside: 1200, outside: 1500, late: 5000}))
    assert "needs real-time prices" in notes and "not settled: 2031-06-01 12:00 EDT" in notes
    with pytest.raises(DomainError, match="no real-time price for 2031-06-20 13:00"):
        deal.do(corrections.settle, month=JUNE, real_time={})
    deal.do(corrections.settle, month=JUNE, real_time={outside: Decimal(100)})
    with pytest.raises(DomainError, match="No correction"):
        deal.do(corrections.settle, month=JUNE, real_time={outside: Decimal(100)})
    july = deal.bill(JULY)
    assert [line.value for line in july.figure.parts] == [744 * 6300, (63 - 100) * 50]
    assert Statement.objects.get(pk=june.pk).figure == june.figure and deal.waiting() == []


def test_entered_terms_are_needed_and_settle_corrections_at_the_contract_price(make_deal, travel):
    deal = make_deal("firstenergy-2008").close().decide().sign()
    travel(to=at(2031, 7, 3, 10))
    with pytest.raises(DomainError, match="no billing terms"):
        deal.bill(JUNE)
    deal.do(market.enter_terms, part="billing", values=BILLING)
    with pytest.raises(DomainError, match="Enter the tranche fee"):
        deal.bill(JUNE)
    deal.do(market.enter_fee, amount=Decimal(1200))
    deal.auction.agreements.update(fee_paid=2500)
    assert [line.value for line in deal.bill(JUNE).figure.parts] == [720 * 87 * Decimal("67.08"), 2500 - 12_000]
    with pytest.raises(DomainError, match="has been billed"):
        deal.do(market.enter_fee, amount=Decimal(1))
    for mw in (1100, 1000):
        deal.upload(JUNE, changes={hour(2031, 6, 2, 2): mw})
    assert deal.waiting() == [Decimal("583.60"), Decimal("-583.60")]
    travel(to=at(2031, 8, 4, 10))
    assert deal.bill(JULY).figure.value == 744 * 87 * Decimal("67.08")  # The fee is billed once.


def test_capacity_is_mw_times_price_times_days(make_deal, travel):
    deal = make_deal("atsi-frr").close(price="108.89", A="250.5").decide().sign()
    travel(to=at(2031, 8, 3, 10))
    deal.do(market.enter_terms, part="billing", values=BILLING)
    assert deal.do(billing.issue_statements, month=JULY)[0].figure.value == Decimal("845585.30")


def test_a_late_payment_bears_interest_and_nothing_is_paid_twice(deal, june, travel):
    travel(to=at(2031, 7, 21, 10))
    deal.pay(june, JUNE_AMOUNT - 1_000_000)
    travel(days=3)
    for amount, reference, refusal in ((1, "w1", "already recorded"), (1_000_001, "W2", r"Only \$1,000,000.00")):
        with pytest.raises(DomainError, match=refusal):
            deal.pay(june, amount, reference)
    deal.pay(june, 1_000_000, "W2")
    assert deal.waiting() == [300] and june.balance.value == 0


@pytest.mark.parametrize(
    ("side", "left", "lines"),
    [("utility", JUNE_AMOUNT - 50_000, [40_000, 40]), ("supplier", JUNE_AMOUNT, [10_000, 10])],
)
def test_only_the_payer_withholds_and_the_outcome_bears_interest(deal, june, travel, side, left, lines):
    actor = deal.utility if side == "utility" else deal.trader("A")
    dispute = billing.raise_dispute(actor=actor, statement=june, amount=Decimal(50_000), grounds="Meter")
    assert june.balance.value == left
    travel(days=10)
    billing.resolve_dispute(actor=deal.utility, dispute=dispute, upheld=Decimal(10_000), resolution="Agreed")
    assert deal.waiting() == lines
    travel(days=111)
    with pytest.raises(DomainError, match="until Oct 31, 2031"):
        billing.raise_dispute(actor=actor, statement=june, amount=Decimal(1), grounds="Late")


def test_a_default_ends_the_energy_and_damages_are_netted_against_collateral(deal, june, travel):
    cash = deal.post(100_000)
    deal.default(on=date(2031, 7, 11))
    travel(to=at(2031, 8, 4, 10))
    assert deal.bill(JULY).figure.value == 240 * 6300
    charge = {"owed_to": "utility", "amount": Decimal(250_000), "description": "=Damages", "basis": "Spot purchases"}
    billing.add_line(actor=deal.utility, agreement=deal.agreement(), **charge)
    collateral.release(actor=deal.utility, posting=cash, kind="drawn", amount=Decimal(100_000))
    travel(to=at(2031, 9, 4, 10))
    last = deal.bill(AUGUST)
    assert (last.figure.value, last.payer) == (-150_000, "supplier")
    cells = {row[0].value: row for row in load_workbook(io.BytesIO(papers.statement_workbook(last)))["Statement"]}
    assert (cells["=Damages"][0].data_type, cells["Net amount"][1].value) == ("s", -150_000)


def test_a_statements_pdf_is_the_same_after_a_payment_or_a_change_of_name(deal, june):
    before = papers.statement_pdf(june)
    deal.pay(june, 5)
    deal.world.bidder.company.name = "Renamed"
    deal.world.bidder.company.save()
    assert papers.statement_pdf(Statement.objects.get(pk=june.pk)) == before


def test_a_correction_reports_as_missing_only_hours_that_are_not_on_file(deal):
    deal.upload(JUNE, without=[hour(2031, 6, 9, 4)])
    ends = b"datetime,mw\n2031-06-02 01:00,5\n2031-06-02 02:00,5\n2031-06-%s 01:00,5\n"
    assert deal.do(market.upload_load, data=ends % b"05", filename="fix.csv") == [
        "Read 3 hours: 1 month new or changed."
    ]
    assert deal.do(market.upload_load, data=ends % b"20", filename="fix.csv")[1:] == [
        "Missing, and not filled in: 2031-06-09 04:00 EDT to 2031-06-09 05:00 EDT (1 hour)."
    ]


def test_load_from_outside_the_delivery_period_draws_a_note(deal):
    assert (
        "May 1, 2031 to May 31, 2031 lies outside the delivery period, Jun 1, 2031 to"
        in deal.upload(date(2031, 5, 1))[-1]
    )
    assert len(deal.upload(JUNE)) == 1


def test_a_month_billed_only_for_a_defaulter_is_not_called_billed(deal, travel):
    travel(to=at(2031, 6, 11, 10))
    deal.default()
    deal.bill(JUNE, without=[hour(2031, 6, 30, 23)])
    assert deal.upload(JUNE)[-1].startswith("June 2031 is billed only for Acorn Power, and not yet for the other")
    travel(to=at(2031, 7, 1, 10))
    deal.do(billing.issue_statements, month=JUNE)
    assert deal.upload(JUNE, mw=1001)[-1].startswith("June 2031 is already billed.")


@pytest.mark.parametrize(("terminated", "last"), [(False, date(2034, 5, 31)), (True, date(2032, 3, 4))])
def test_an_error_must_be_known_within_a_year_of_the_end(deal, travel, terminated, last):
    if terminated:
        deal.default()
    travel(to=at(last.year, last.month, last.day, 10))
    deal.charge(1)
    travel(days=1)
    with pytest.raises(DomainError, match=f"known by {last:%b} {last.day}, {last.year}"):
        deal.charge(2)
    deal.charge(3, known_on=last)
    assert deal.waiting() == [-1, -3]


def test_load_found_wrong_after_the_time_for_errors_is_not_settled(make_deal, travel):
    deal = make_deal("aes-ohio").close(A=10).decide().sign()
    travel(to=at(2031, 7, 3, 10))
    deal.do(market.enter_terms, part="billing", values=BILLING | {"error_months": 1})
    deal.bill(JUNE)
    travel(to=at(2033, 7, 1, 10))
    assert "later than the terms allow" in deal.upload(JUNE, changes={hour(2031, 6, 2, 2): 5})[-1]
    assert deal.waiting() == []
