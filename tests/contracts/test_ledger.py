"""Entries, what is derived from them, and their reversal."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction
from openpyxl import load_workbook

from backbone.errors import DomainError
from contracts.models import Entry, Posting
from contracts.services import collateral, corrections, market, reversals
from tests.contracts.support import JULY, JUNE, JUNE_AMOUNT, at, confirmation, hour
from tests.support.people import mail_to
from tests.support.world import signed_in


def test_the_database_refuses_to_change_an_entry(june):
    for change in (lambda: Entry.objects.update(amount=1), Entry.objects.all().delete):
        with pytest.raises(DatabaseError, match="never changed"), transaction.atomic():
            change()


def test_a_statement_that_its_payer_disputes_whole_is_withheld_and_never_paid(deal, june):
    dispute = deal.dispute(june, JUNE_AMOUNT)
    link = deal.world.url("contracts:statement", statement_id=june.id)
    about = [each for each in mail_to(deal.world.bidder.email) if ": statement " in each.subject]
    assert [each.body.rstrip().endswith(link) for each in about] == [True, True]  # Its issue, and the dispute.
    for page in deal.both_see("statements", agreement_id=june.agreement_id):
        assert ">Withheld</span>" in page and 'good">Paid' not in page
    deal.reverse(deal.resolve(dispute, 0))
    assert (june.status, june.in_dispute) == ("Withheld", True)
    outcome = deal.resolve(dispute, 0)
    assert (june.status, deal.waiting()) == ("Carried forward", [JUNE_AMOUNT])
    deal.reverse(outcome)
    deal.resolve(dispute, JUNE_AMOUNT)
    assert (june.status, deal.waiting()) == ("Settled", [])


def test_a_dispute_is_bounded_by_its_statement_and_its_side_can_withdraw_it(deal, june):
    with pytest.raises(DomainError, match=r"at most \$4,536,000.00"):
        deal.dispute(june, 999_999_999_999)
    dispute = deal.dispute(june, 36_000)
    with pytest.raises(DomainError, match="Only the utility"):
        reversals.withdraw_dispute(actor=deal.trader("A"), dispute=dispute, reason="Not mine")
    reversals.withdraw_dispute(actor=deal.utility, dispute=dispute, reason="The meter was right")
    assert (june.balance.value, june.in_dispute) == (JUNE_AMOUNT, False)
    assert all("The meter was right" in page for page in deal.both_see("statement", statement_id=june.id))
    with pytest.raises(DomainError, match="was withdrawn"):
        deal.resolve(dispute, 0)


def test_cash_on_the_wrong_supplier_is_questioned_and_can_be_reversed(deal):
    deal.value(52)
    call, own = deal.call(), {"agreement_id": deal.agreement().id}
    client, url = signed_in(deal.world.utility), deal.world.url
    wire = {"purpose": "margin", "form": "cash", "amount": "480,000", "reference": "W9", "received_on": "2030-03-04"}
    page = client.post(url("contracts:post", **own), wire).text
    assert "Mar 4, 2030 is before the agreement" in page and not Posting.objects.exists()
    client.post(url("contracts:post", **own), wire | {"confirmed": confirmation(page)})
    call.refresh_from_db()
    assert call.state == "met"

    posting = Posting.objects.get()
    reverse = url("contracts:reverse", entry_id=posting.id)
    assert "The margin call is open again" in client.get(reverse).text
    assert client.post(reverse, {"reason": "Another supplier sent it"}).status_code == 302
    call.refresh_from_db()
    assert (call.state, call.outstanding, deal.position().margin_posted.value) == ("open", 480_000, 0)
    assert all("Another supplier sent it" in page for page in deal.both_see("account", **own))
    assert "Another supplier sent it" in mail_to(deal.world.bidder.email)[-1].body
    assert 'value="W9"' in client.get(url("contracts:post", **own), {"again": posting.id}).text
    with pytest.raises(DomainError, match="already been reversed"):
        deal.reverse(posting)


def test_a_call_stays_met_if_the_right_amount_was_recorded_before_the_wrong_one_is_reversed(deal):
    deal.value(52)
    call, wrong = deal.call(), deal.post(4_800_000)
    right = deal.post(480_000)
    for posting, state in ((wrong, "met"), (right, "open")):
        deal.reverse(posting)
        call.refresh_from_db()
        assert call.state == state


def test_a_payment_on_the_wrong_statement_is_questioned_and_can_be_reversed(deal, june, travel):
    travel(to=at(2031, 7, 31, 10))
    paid = {"amount": 720 * 90 * 63, "paid_on": "2031-07-31", "reference": "W1"}
    page = signed_in(deal.world.utility).post(deal.world.url("contracts:pay", statement_id=june.id), paid).text
    assert "exactly what is left to pay on" in page and "Bramble Energy" in page and not june.payments.exists()
    page = signed_in(deal.world.utility).post(
        deal.world.url("contracts:pay", statement_id=june.id), paid | {"amount": 0}
    )
    assert page.context["form"].errors == {"amount": ["Give 0.01 or more."]}
    payment = deal.pay(june)
    assert (june.status, deal.waiting()) == ("Paid", [4536])
    with pytest.raises(DomainError, match="Only the utility"):
        deal.reverse(payment, deal.trader("A"))
    deal.reverse(payment)
    assert (june.status, june.balance.value, deal.waiting()) == ("Unpaid", JUNE_AMOUNT, [])

    again = deal.pay(june)  # Its reference is free again.
    travel(days=4)
    deal.bill(JULY)
    deal.reverse(again)
    assert deal.waiting() == [-4536]  # The interest had been billed.


def test_a_statement_is_reversed_only_once_nothing_rests_on_it_and_is_then_billed_again(deal, june):
    payment = deal.pay(june, 5)
    with pytest.raises(DomainError, match=r"Reverse it first: Payment for June 2031 \(W1\)"):
        deal.reverse(june)
    deal.reverse(payment)
    deal.reverse(june)
    for act in (deal.pay, deal.dispute):
        with pytest.raises(DomainError, match="was reversed"):
            act(june, 5)
    again = deal.bill(JUNE, mw=500)
    assert (again.figure.value, again.number) == (JUNE_AMOUNT / 2, f"{june.number}-R2")
    assert all("Nothing is owed under it. A slip" in page for page in deal.both_see("statement", statement_id=june.id))


def test_a_correction_settled_at_a_mistyped_price_is_reversed_and_settled_again(deal, june):
    changed = hour(2031, 6, 20, 13)
    deal.upload(JUNE, changes={changed: 1500})
    deal.do(corrections.settle, month=JUNE, real_time={changed: Decimal(10_000)})
    deal.reverse(june.adjustments.get())
    deal.do(corrections.settle, month=JUNE, real_time={changed: Decimal(100)})
    assert deal.waiting() == [(63 - 100) * 50]


def test_interest_paid_on_cash_that_is_then_reversed_is_claimed_back(deal, travel):
    cash = deal.post(360_000)
    deal.do(market.enter_rate, kind="cash", since=date(2031, 1, 1), percent=Decimal(6))
    travel(to=at(2031, 4, 7, 9))
    collateral.pay_interest(actor=deal.utility, agreement=deal.agreement())
    deal.reverse(cash)
    assert deal.waiting() == [-28 * 60]
    with pytest.raises(DomainError, match="corrected since"):
        deal.reverse(deal.agreement().interest_payments.get())


def test_each_side_gets_a_workbook_of_its_own_accounts(deal, june):
    deal.pay(june, 36_000, "=W1")
    deal.dispute(june, 500_000)
    deal.charge(7)
    deal.post(900)
    url = deal.world.url("contracts:accounts-workbook")
    users = (deal.world.utility, deal.world.bidder)
    books = [load_workbook(io.BytesIO(signed_in(user).get(url).content)) for user in users]
    assert [len(each.sheetnames) for each in books] == [4, 2]
    own = [list(each.worksheets[1].values) for each in books]
    assert own[0] == own[1] and own[0][-1][6:] == (4_000_000, -7, 500_000, 900, 0, 4_499_993)
    assert [sum(row[column] or 0 for row in own[0][4:-1]) for column in range(6, 11)] == list(own[0][-1][6:11])
    assert ["Bramble" in page for page in deal.both_see("accounts")] == [True, False]


def test_a_billed_line_is_reversed_once_by_an_opposite_line(deal, june, travel):
    deal.charge(700)
    line = deal.agreement().items.get()
    travel(to=at(2031, 8, 4, 10))
    july = deal.bill(JULY)
    deal.reverse(line)
    assert (july.balance.value, deal.waiting()) == (744 * 100 * 63 - 700, [700])
    for row, why in ((line, "already been reversed"), (deal.agreement().items.last(), "itself a reversal")):
        with pytest.raises(DomainError, match=why):
            deal.reverse(row)
    deal.reverse(july)
    assert deal.waiting() == [-700, 700]
    assert deal.bill(JULY).balance.value == 744 * 100 * 63
