from copy import copy
from datetime import date
from decimal import Decimal

import pytest

from backbone.errors import DomainError
from contracts.models import Statement
from contracts.selectors.termination import Claims
from contracts.services import agreements, collateral
from contracts.services.termination import issue_notice
from tests.contracts.support import at, finish, hour

JUNE, JULY = date(2031, 6, 1), date(2031, 7, 1)


def issue(deal, seen, agreement=None, **claims):
    return issue_notice(actor=deal.utility, agreement=agreement or deal.agreement(), claims=Claims(**claims), seen=seen)


def draw(deal, posting, amount):
    collateral.release(actor=deal.utility, posting=posting, kind="drawn", amount=Decimal(amount))


def test_one_payment_nets_damages_losses_costs_statements_and_collateral(deal, travel):
    travel(to=at(2031, 7, 11, 10))
    june, cash = deal.bill(JUNE, mw=10), deal.post(500_000)
    default = {"actor": deal.utility, "agreement": deal.agreement(), "terminated_on": date(2031, 7, 17), "grounds": "G"}
    with pytest.raises(DomainError, match="June 2031 is already billed"):
        agreements.declare_default(**default, stopped_on=date(2031, 6, 30))
    agreements.declare_default(**default, stopped_on=date(2031, 7, 11))
    claims = {"replacement_price": Decimal(83), "other_damages": Decimal(700), "costs": Decimal(90), "basis": "Fees"}

    def refused(why, **changes):
        with pytest.raises(DomainError, match=why):
            issue(deal, "$1.00", **claims | changes)

    refused("from the termination day on")
    travel(to=at(2031, 7, 17, 10))  # A Thursday.
    refused("Bill July 2031 first")
    july = deal.bill(JULY, mw=10, without=[hour(2031, 7, 16, 23)])
    assert Statement.objects.filter(month=JULY).get().figure.value == 240 * 63  # 1 MW for the ten days delivered.
    refused("no load for 2031-07-16 23:00")
    deal.upload(JULY, mw=10)
    refused("forward prices of the termination day, Jul 17, 2031")
    deal.value(70)
    refused("price at which you replaced", replacement_price=None)
    refused("what the charges and costs were for", basis=" ")
    draw(deal, cash, 200_000)
    refused("now comes to")

    # 10,000 MWh a month. Left: 15 of July's 31 days, six more months at $63 and sixteen at $58.50.
    losses = Decimal("33870.97") + 6 * 70_000 + 16 * 115_000
    notice = issue(deal, "−$2,037,060.97", **claims)
    lines = [line.value for line in notice.figure.parts]
    assert lines == [-144 * 20, -700, -losses, -90, 720 * 63, 240 * 63, 200_000]
    assert (notice.payer, notice.due_on, notice.dispute_by) == ("supplier", date(2031, 7, 22), date(2031, 7, 22))
    assert june.balance.value == july.balance.value == 0
    refused("already been issued")
    draw(deal, cash, 300_000)
    assert notice.balance.value == -sum(lines) - 300_000 and not deal.agreement().items.filter(statement=None)


def test_a_suppliers_second_notice_takes_in_its_first(deal):
    other = copy(deal)
    other.auction = deal.later_auction(at(2031, 3, 5, 9))
    second = finish(deal, other.auction, deal.world.bidder, 5, price=100).agreements.get()
    deal.default()
    agreements.declare_default(actor=deal.utility, agreement=second, terminated_on=deal.today, grounds="Cross default")
    for each in (deal, other):
        each.value(70)
    first = issue(deal, "−$2,400,000.00")  # 10,000 MWh × (8 × $7 + 16 × $11.50)
    # It was never signed, and the utility gains: 5,000 MWh × (8 × $35 + 16 × $27.50) = $3,600,000.
    last = issue(deal, "$1,200,000.00", second)
    assert (last.payer, first.balance.value) == ("utility", 0)


def test_no_payment_is_invented_for_a_filing_without_an_agreement(make_deal):
    deal = make_deal("aes-ohio").close().decide()
    deal.default()
    with pytest.raises(DomainError, match="does not define"):
        issue(deal, "$0.00")
