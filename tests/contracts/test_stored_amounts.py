"""The balances that the ledger's migration corrects. tests/released covers those that it leaves as they were."""

from copy import copy
from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.db.migrations.loader import MigrationLoader

from backbone import clock
from contracts.arithmetic.figures import dollars, total
from contracts.models import Assessment
from contracts.services import acts
from tests.contracts.support import at, finish
from tests.support.world import signed_in

MIGRATION = "0004_enter_stored_amounts"


@pytest.fixture(scope="module")
def migrate():
    apps = MigrationLoader(None).project_state(("contracts", MIGRATION)).apps
    return lambda: import_module(f"contracts.migrations.{MIGRATION}").enter_stored_amounts(apps, None)


def stored_notice(deal, settlement, *others):
    """As the release stored it: without entries."""
    lines = [dollars("Settlement amount: at the forward prices", Decimal(settlement))]
    lines += [dollars("A line", Decimal(each)) for each in others]
    days = {"month": date(2031, 3, 1), "issued_on": deal.today, "due_on": deal.today, "dispute_by": deal.today}
    workings = total("Termination payment", lines).as_json()
    return deal.agreement().statements.create(is_termination=True, workings=workings, heading={}, **days)


def test_a_notice_that_read_as_paid_after_a_failed_dispute_is_due_again(deal, migrate):
    deal.default()
    agreement, notice = deal.agreement(), stored_notice(deal, -29_500_000)
    days = {"raised_on": deal.today, "resolved_on": deal.today}
    notice.disputes.create(side="supplier", amount=29_500_000, withheld=29_500_000, upheld=500_000, **days)
    for label, amount in (("Outcome of the dispute over the termination", -29_000_000), ("Interest", -800)):
        agreement.items.create(workings=dollars(label, Decimal(amount)).as_json(), at=clock.now())
    acts.log(agreement, "dispute-resolved", deal.utility, statement=notice.number, upheld=Decimal(500_000))
    migrate()
    assert (notice.status, notice.balance.value, deal.waiting()) == ("Unpaid", 29_000_000, [])
    pages = deal.both_see("account", agreement_id=agreement.id) + deal.both_see("statement", statement_id=notice.id)
    assert all("A balance was corrected" in page and "read as paid" in page for page in pages)
    deal.reverse(notice.entries.get(kind="resolved"))
    assert (notice.status, notice.withheld) == ("Withheld", 29_500_000)


def test_a_notice_in_favor_of_a_winner_that_forfeited_is_not_owed(make_deal, migrate):
    deal = make_deal().close().decide()
    deal.default()
    deal.forfeit()
    notice = stored_notice(deal, "29162644.65", -100)
    migrate()
    assert (notice.figure.value, notice.status, deal.waiting()) == (Decimal("29162544.65"), "Not owed", [-100])
    assert all("gains nothing" in page for page in deal.both_see("agreement", agreement_id=notice.agreement_id))


def test_a_rating_copied_from_an_older_application_gives_way_to_the_downgrade(deal, migrate):
    other = copy(deal)
    other.auction = deal.later_auction(at(2031, 3, 20, 9))
    other.apply(sp="A", net_worth=10**9)
    deal.assess(sp="BB", net_worth=14_000_000)
    second = finish(deal, other.auction, deal.world.bidder, 5).agreements.get()
    Assessment.objects.filter(agreement=second).update(sp="A", net_worth=10**9, stated_at=None)
    assert deal.position().limit.value == 75_000_000
    migrate()
    assert deal.position().limit.value == 140_000
    page = f"/a/{other.auction.id}/contracts/{second.id}/collateral/"
    assert "A later assessment counts" in signed_in(deal.world.bidder).get(page).text
