import io
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import DatabaseError, connection, transaction
from openpyxl import load_workbook

from accounts.actors import Actor
from auction.models import Auction
from backbone.errors import DomainError
from contracts import papers
from contracts.models import Statement
from contracts.services import billing, collateral, corrections, market
from tests.contracts.support import BILLING, at, hour

JUNE, JULY, AUGUST = (date(2031, month, 1) for month in (6, 7, 8))
JUNE_AMOUNT = 720 * 100 * 63  # Hours × 10% of 1,000 MW × $60 × 1.05.


@pytest.fixture
def june(deal, travel):
    travel(to=at(2031, 7, 3, 10))
    deal.do(market.enter_rate, kind="overdue", since=JUNE, percent=Decimal("3.6"))
    return deal.bill(JUNE)


def waiting(deal):
    return [item.figure.value for item in deal.agreement().items.filter(statement=None)]


def pay(deal, statement, amount, reference="W1"):
    billing.record_payment(
        actor=deal.utility, statement=statement, amount=Decimal(amount), paid_on=deal.today, reference=reference
    )


def test_one_upload_bills_every_agreement_once(deal, june):
    assert (june.figure.value, june.due_on) == (JUNE_AMOUNT, date(2031, 7, 21))  # The 20th is a Sunday.
    assert deal.do(billing.issue_statements, month=JUNE) == []
    assert Statement.objects.count() == 3
    with pytest.raises(DomainError, match="July 2031 has not ended"):
        deal.do(billing.issue_statements, month=JULY)
    with pytest.raises(DatabaseError, match="never changed"), transaction.atomic():
        Statement.objects.update(due_on=JULY)


def test_two_people_billing_at_once_give_one_statement(transactional_db, deal, travel):
    travel(to=at(2031, 7, 3, 10))
    deal.upload(JUNE)
    together = Barrier(2)

    def bill(_):
        auction = Auction.objects.get(pk=deal.auction.pk)
        together.wait()
        try:
            return len(billing.issue_statements(actor=Actor(deal.world.utility), auction=auction, month=JUNE))
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(bill, range(2))) == [0, 3]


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
    assert Statement.objects.get(pk=june.pk).figure == june.figure and waiting(deal) == []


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
    assert waiting(deal) == [Decimal("583.60"), Decimal("-583.60")]
    travel(to=at(2031, 8, 4, 10))
    assert deal.bill(JULY).figure.value == 744 * 87 * Decimal("67.08")  # The fee is billed once.


def test_capacity_is_mw_times_price_times_days(make_deal, travel):
    deal = make_deal("atsi-frr").close(price="108.89", A="250.5").decide().sign()
    travel(to=at(2031, 8, 3, 10))
    deal.do(market.enter_terms, part="billing", values=BILLING)
    assert deal.do(billing.issue_statements, month=JULY)[0].figure.value == Decimal("845585.30")


def test_a_late_payment_bears_interest_and_nothing_is_paid_twice(deal, june, travel):
    travel(to=at(2031, 7, 21, 10))
    pay(deal, june, JUNE_AMOUNT - 1_000_000)
    travel(days=3)
    for amount, reference, refusal in ((1, "w1", "already recorded"), (1_000_001, "W2", r"Only \$1,000,000.00")):
        with pytest.raises(DomainError, match=refusal):
            pay(deal, june, amount, reference)
    pay(deal, june, 1_000_000, "W2")
    assert waiting(deal) == [300] and june.balance.value == 0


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
    assert waiting(deal) == lines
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
    pay(deal, june, 5)
    deal.world.bidder.company.name = "Renamed"
    deal.world.bidder.company.save()
    assert papers.statement_pdf(Statement.objects.get(pk=june.pk)) == before
