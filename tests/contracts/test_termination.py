from copy import copy
from datetime import date
from decimal import Decimal

import pytest

from backbone.errors import DomainError
from contracts.models import Statement
from contracts.selectors.termination import Claims
from contracts.services import agreements, market, security
from contracts.services.termination import issue_notice
from tests.contracts.support import JULY, JUNE, JUNE_AMOUNT, at, finish, hour, paper
from tests.support.world import signed_in


def issue(deal, seen, agreement=None, **claims):
    return issue_notice(actor=deal.utility, agreement=agreement or deal.agreement(), claims=Claims(**claims), seen=seen)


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
    deal.release(cash, "drawn", 200_000)
    refused("now comes to")

    # 10,000 MWh a month. Left: 15 of July's 31 days, six more months at $63 and sixteen at $58.50.
    losses = Decimal("33870.97") + 6 * 70_000 + 16 * 115_000
    notice = issue(deal, "−$2,037,060.97", **claims)
    lines = [line.value for line in notice.figure.parts]
    assert lines == [-144 * 20, -700, -losses, -90, 720 * 63, 240 * 63, 200_000]
    assert (notice.payer, notice.due_on, notice.dispute_by) == ("supplier", date(2031, 7, 22), date(2031, 7, 22))
    assert june.balance.value == july.balance.value == 0
    refused("already been issued")
    deal.release(cash, "drawn", 300_000)
    assert notice.balance.value == -sum(lines) - 300_000 and not deal.agreement().items.filter(statement=None)


def test_a_suppliers_second_notice_takes_in_its_first(deal):
    other = copy(deal)
    other.auction = deal.later_auction(at(2031, 3, 5, 9))
    second = finish(deal, other.auction, deal.world.bidder, 5, price=100).agreements.get()
    agreements.sign(actor=deal.trader("A"), agreement=second, name="N", title="T", paper=paper())
    deal.default()
    agreements.declare_default(actor=deal.utility, agreement=second, terminated_on=deal.today, grounds="Cross default")
    for each in (deal, other):
        each.value(70)
    first = issue(deal, "−$2,400,000.00")  # 10,000 MWh × (8 × $7 + 16 × $11.50)
    # Only the supplier signed it, and the utility gains: 5,000 MWh × (8 × $35 + 16 × $27.50) = $3,600,000.
    last = issue(deal, "$1,200,000.00", second)
    assert (last.payer, first.balance.value) == ("utility", 0)


def test_no_payment_is_invented_for_a_filing_without_an_agreement(make_deal):
    deal = make_deal("aes-ohio").close().decide()
    deal.default()
    with pytest.raises(DomainError, match="does not define"):
        issue(deal, "$0.00")


@pytest.mark.parametrize("forfeited_first", [True, False])
@pytest.mark.parametrize(("price", "owed"), [(30, 0), (70, -2_400_000)])
def test_a_winner_that_forfeits_its_security_is_owed_nothing_and_still_owes(make_deal, forfeited_first, price, owed):
    deal = make_deal().close().decide().sign("A")
    deal.default()
    deal.value(price)
    if forfeited_first:
        deal.forfeit()
    notice = deal.notice()
    if not forfeited_first:
        deal.forfeit()
    assert (notice.owed_to_supplier, deal.waiting()) == (owed, [])
    if not owed:
        assert notice.status == ("Nothing due" if forfeited_first else "Not owed")
        assert all("gains nothing" in page for page in deal.both_see("statement", statement_id=notice.id))


def test_a_winner_that_never_signs_is_owed_nothing_before_the_forfeit_and_after_it(make_deal):
    deal = make_deal().close().decide()
    deal.default()
    deal.value(30)
    notice = deal.notice()
    assert [line.value for line in notice.figure.parts] == [7_200_000, -7_200_000]  # 10,000 × (8 × $33 + 16 × $28.50)
    deal.forfeit()
    assert (notice.status, notice.owed_to_supplier, deal.waiting()) == ("Nothing due", 0, [])


def test_a_mistaken_forfeit_is_reversed_after_the_notice_that_rests_on_it(deal):
    deal.default()
    deal.value(30)
    notice, letter = deal.notice(), deal.held("A")
    security.settle(actor=deal.utility, instrument=letter, outcome="forfeited", reason="A slip")
    client, url = signed_in(deal.world.utility), deal.world.url("contracts:unsettle", instrument_id=letter.id)
    assert url in client.get(deal.world.url("contracts:security")).text
    assert "reverses the notice first" in client.post(url, {"reason": "The wrong row"}).text
    deal.reverse(notice)
    assert client.post(url, {"reason": "Another bidder's"}).status_code == 302
    assert "“forfeited” was reversed: Another bidder's" in letter.application.notices.latest("sent_at").body
    assert "only once" in client.post(url, {"reason": "Again"}).text
    assert deal.notice().owed_to_supplier == 7_200_000


def test_a_notice_whose_dispute_fails_is_unpaid_from_its_first_date(deal, travel):
    deal.do(market.enter_rate, kind="overdue", since=date(2031, 1, 1), percent=Decimal("3.6"))
    cash = deal.post(500_000)
    deal.default()
    deal.value(70)
    with pytest.raises(DomainError, match="Issue that notice first"):
        deal.release(cash, "returned", 1)
    notice = deal.notice()
    dispute = deal.dispute(notice, 2_400_000, deal.trader("A"))
    assert notice.status == "Withheld"
    travel(days=13)
    deal.resolve(dispute, 0)
    assert (notice.status, notice.balance.value, notice.due_on) == ("Unpaid", 2_400_000, date(2031, 3, 7))
    pages = deal.both_see("statement", statement_id=notice.id)
    assert all("Overdue" in page and "−$2,400.00" in page for page in pages) and "Record a payment" in pages[0]
    with pytest.raises(DomainError, match=r"owes \$2,400,000.00, so only \$0.00 is spare"):
        deal.release(cash, "returned", 1)
    deal.pay(notice)
    assert (notice.status, deal.waiting()) == ("Paid", [-2400])
    deal.release(cash, "returned", 497_600)


def test_an_open_dispute_and_a_waiting_correction_are_named_before_and_on_the_notice(deal, june):
    deal.dispute(june, 50_000)
    deal.upload(JUNE, changes={hour(2031, 6, 20, 13): 500})
    deal.default()
    deal.bill(JULY)
    deal.value(70)
    url = deal.world.url("contracts:termination", agreement_id=deal.agreement().id)
    preview = signed_in(deal.world.utility).post(url, {"other_damages": 0, "costs": 0}).text
    notice = deal.notice()
    for page in (preview, *deal.both_see("statement", statement_id=notice.id)):
        assert "is open, with $50,000.00 withheld" in page and "correction of the load of June 2031 is waiting" in page
    assert (june.status, june.withheld) == ("Withheld", 50_000)


def test_a_wrong_notice_is_reversed_and_issued_again(deal, june):
    deal.default()
    deal.bill(JULY)
    deal.value(70)
    deal.charge(5)
    wrong = deal.notice(costs=Decimal(900_000), basis="Fees")
    assert (june.status, deal.waiting()) == ("Netted", [])
    deal.reverse(wrong)
    assert (wrong.status, june.balance.value, deal.waiting()) == ("Reversed", JUNE_AMOUNT, [-5])
    right = deal.notice(costs=Decimal(900), basis="Fees")
    assert (right.figure.value - wrong.figure.value, right.number[-14:]) == (899_100, "TERMINATION-R2")
