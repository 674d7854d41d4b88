"""Events of default, their cure periods, a default by the utility, and set-off."""

import re
from copy import copy
from datetime import date
from decimal import Decimal

import pytest

from backbone.errors import DomainError
from contracts.arithmetic.setoff import Debts, allocate
from contracts.selectors.defaults import is_in_default
from contracts.services import agreements, defaults
from contracts.terms import InForce
from tests.contracts.support import JULY, JUNE_AMOUNT, at, finish
from tests.support.people import mail_to
from tests.support.world import signed_in


def give(deal, event, actor=None, **more):
    actor = actor or deal.utility
    return defaults.give_notice(actor=actor, agreement=deal.agreement(), event=event, grounds="Seen", **more)


def in_default(deal, party):
    return is_in_default(deal.agreement(), party, InForce(deal.auction))


def test_each_event_has_the_agreements_cure_period(deal):
    cured_by = {"representation": None, "obligation": 6, "bankruptcy": None, "credit": 7, "pjm-default": 7}
    cured_by |= {"pjm-share": None, "cross-default": None, "guarantor-obligation": 7, "guaranty": None}
    assert {code: (day := give(deal, code).cure_by) and day.day for code in cured_by} == cured_by
    assert give(deal, "standing", failed_on=date(2031, 2, 28)).cure_by == date(2031, 3, 5)
    for event, actor, refusal in (
        ("credit", deal.utility, "already given"),
        ("payment", deal.utility, "no payment overdue"),
        ("margin", deal.utility, "no collateral overdue"),
        ("standing", deal.trader("A"), "Give its day"),
        ("guaranty", deal.trader("A"), "no such event of default by the utility"),
        ("bankruptcy", deal.trader("B"), "Only the utility"),
    ):
        with pytest.raises(DomainError, match=refusal):
            give(deal, event, actor)


def test_remedies_wait_for_the_cure_period_and_end_with_the_cure(deal, travel):
    cash, notice = deal.post(500), give(deal, "obligation")
    assert "unless cured by Mar 6, 2031" in mail_to(deal.world.bidder.email)[-1].body
    travel(days=2)
    url = deal.world.url("contracts:default", agreement_id=deal.agreement().id)
    page = signed_in(deal.world.utility).post(url, {"terminated_on": "2031-03-06", "grounds": "G"}).text
    assert "has until Mar 6, 2031 to cure" in page and "its $500.00 of collateral" in page and deal.agreement().is_live
    with pytest.raises(DomainError, match="only after a default"):
        deal.release(cash, "drawn", 100)
    travel(days=1)
    deal.release(cash, "drawn", 100)
    with pytest.raises(DomainError, match="Only the utility"):
        defaults.close_notice(actor=deal.trader("A"), notice=notice, outcome="cured", reason="Done")
    defaults.close_notice(actor=deal.utility, notice=notice, outcome="cured", reason="Done")
    with pytest.raises(DomainError, match="only after a default"):
        deal.release(cash, "drawn", 100)


def test_unmet_margin_is_a_default_at_once_and_for_as_long_as_the_ledger_shows_it(deal, travel):
    deal.value(52)
    deal.call()
    travel(days=3)
    notice = give(deal, "margin")
    assert "$480,000.00 was due on Mar 6, 2031" in notice.grounds and in_default(deal, "supplier")
    cash = deal.post(480_000)
    assert not in_default(deal, "supplier")
    deal.reverse(cash)
    assert in_default(deal, "supplier")


def test_a_payment_within_the_cure_period_cures_though_a_later_one_falls_overdue(deal, june, travel):
    travel(to=at(2031, 7, 22, 10))
    give(deal, "payment", deal.trader("A"))
    deal.pay(june)
    travel(to=at(2031, 8, 25, 10))
    deal.bill(JULY)
    assert not in_default(deal, "utility")
    assert give(deal, "payment", deal.trader("A")).cure_by == date(2031, 8, 27)


def test_without_a_list_in_the_rulebook_the_notice_names_the_event_and_its_cure_period(make_deal):
    deal = make_deal("aes-ohio").close(A=10).decide()
    with pytest.raises(DomainError, match="both sides have signed"):
        give(deal, "Late report", deal.trader("A"))
    deal.sign()
    url = deal.world.url("contracts:give-notice", agreement_id=deal.agreement().id)
    signed_in(deal.world.bidder).post(url, {"event": "Late report", "cure_days": 4, "grounds": "None came"})
    notice = deal.agreement().default_notices.get()
    assert (notice.party, notice.cure_by, notice.may_terminate) == ("utility", date(2031, 3, 10), False)


def test_a_supplier_terminates_for_the_utilitys_unpaid_statement_and_works_out_the_payment(deal, june, travel):
    supplier = deal.trader("A")

    def terminate():
        agreements.declare_default(actor=supplier, agreement=deal.agreement(), terminated_on=deal.today, grounds="G")

    travel(to=at(2031, 7, 29, 10))
    dispute = deal.dispute(june, JUNE_AMOUNT)
    with pytest.raises(DomainError, match="not in dispute"):
        give(deal, "payment", supplier)
    deal.reverse(dispute)
    give(deal, "representation", supplier)  # A default at once, but not one that lets a supplier terminate.
    give(deal, "payment", supplier)
    travel(days=2)
    with pytest.raises(DomainError, match="Only the utility"):
        terminate()
    travel(days=1)
    terminate()
    assert "The supplier has declared a default" in mail_to(deal.world.utility.email)[-1].body
    deal.bill(JULY)
    deal.value(50)
    with pytest.raises(DomainError, match="Only the supplier"):
        deal.notice()
    notice = deal.notice(supplier, costs=Decimal(90), basis="Fees")
    # 10,000 MWh a month: six months at $63 and sixteen at $58.50. June is 11 days late.
    lines = [6 * 130_000 + 16 * 85_000, 90, JUNE_AMOUNT, Decimal("4989.60"), 744 * 6300]
    assert ([line.value for line in notice.figure.parts], notice.payer) == (lines, "utility")
    assert all("Utility in default" in page for page in deal.both_see("defaults", agreement_id=notice.agreement_id))


def test_set_off_takes_unsecured_debts_first_then_guaranteed_ones_then_the_rest():
    debts = [
        Debts([("secured", 50)], collateral=50, is_guaranteed=False, is_other_agreement=False),
        Debts([("guaranteed", 30)], collateral=0, is_guaranteed=True, is_other_agreement=True),
        Debts([("half", 40)], collateral=20, is_guaranteed=False, is_other_agreement=True),
    ]
    found = [(each.credit, each.debt, each.amount) for each in allocate([("May", 25), ("June", 40)], debts)]
    assert found == [("May", "half", 20), ("May", "guaranteed", 5), ("June", "guaranteed", 25), ("June", "secured", 15)]


def test_what_a_defaulter_is_owed_pays_its_debt_under_another_agreement(deal, june):
    other = copy(deal)
    other.auction = deal.later_auction(at(2031, 7, 3, 9), start=date(2031, 8, 1))
    second = finish(deal, other.auction, deal.world.bidder, 5, price=10).agreements.get()
    agreements.declare_default(actor=deal.utility, agreement=second, terminated_on=deal.today, grounds="Unsigned")
    other.value(20)
    other.agreement = lambda: second
    debt = other.notice()
    url = deal.world.url("contracts:release", posting_id=deal.post(5).id)
    assert "still owes $1,105,000.00" in signed_in(deal.world.utility).post(url, {"kind": "returned", "amount": 5}).text
    with pytest.raises(DomainError, match="not in default"):
        defaults.set_off(actor=deal.utility, agreement=deal.agreement())
    give(deal, "cross-default")
    defaults.set_off(actor=deal.utility, agreement=deal.agreement())
    assert (debt.status, june.balance.value) == ("Set off", JUNE_AMOUNT - 1_105_000)  # 5,000 × (6 × 9.5 + 16 × 10.25)
    with pytest.raises(DomainError, match="nothing to set off"):
        defaults.set_off(actor=deal.utility, agreement=deal.agreement())
    deal.reverse(debt.entries.get(kind="set-off"))
    assert (debt.balance.value, june.balance.value) == (1_105_000, JUNE_AMOUNT)


@pytest.mark.parametrize(("sign_days", "events", "months"), [(3, 12, 12), (4, 0, None)])
def test_a_stored_copy_of_the_agreement_has_its_events_and_its_year_unless_edited(deal, sign_days, events, months):
    text = re.sub(r"(?ms)^events_of_default = \[.*?^\]$|^error_months = 12", "", deal.auction.rulebook_text)
    deal.auction.rulebook_text = text.replace("sign_days = 3", f"sign_days = {sign_days}")
    terms = InForce(deal.auction)
    assert (len(terms.rules.events_of_default), terms.billing.error_months) == (events, months)
