from copy import copy
from datetime import date
from decimal import Decimal

import pytest
from django.core import mail

from auction.access import find_viewer
from backbone import jobs
from backbone.errors import DomainError
from contracts import tasks
from contracts.selectors.cash import cash_interest, interest_owed
from contracts.selectors.collateral import Position
from contracts.services import collateral, market
from contracts.terms import InForce
from contracts.todos import contract_todos
from tests.contracts.support import CREDIT, at, finish, forwards_file
from tests.support.uploads import answer, send
from tests.support.world import signed_in


def test_affiliates_share_the_best_rated_members_credit_by_tranches(deal):
    deal.assess("A", sp="BB", net_worth=10**8)
    deal.assess("B", sp="A", moodys="Baa2", fitch="BBB-", affiliates=[deal.world.bidder.company])
    deal.assess("C", sp="A", moodys="Baa3", guarantor="Parent", threshold_guaranty=None, limit_guaranty=Decimal(7))
    assert [deal.position(code).limit.value for code in "ABC"] == [Decimal("21052631.58"), Decimal("18947368.42"), 7]
    assert deal.position("C").threshold.value == 80_000_000


def test_a_call_needs_more_than_the_threshold_and_is_made_once(deal, travel):
    with pytest.raises(DomainError, match="closing day"):
        deal.call()
    deal.assess(sp="BB", net_worth=14_000_000)  # A limit of $140,000.
    deal.value(51)  # 10 tranches × 24 months × 1,000 MWh × $1.
    with pytest.raises(DomainError, match=r"margin is \$100,000.00"):
        deal.call()
    deal.value(52)
    demand = deal.call()
    assert (demand.outstanding, demand.cash_due, demand.letter_due) == (340_000, date(2031, 3, 6), date(2031, 3, 6))
    with pytest.raises(DomainError, match="posted or called"):
        deal.call()
    deal.post(9_000_000, "requirement")
    deal.post(40_000)
    demand.refresh_from_db()
    assert (demand.state, demand.outstanding) == ("open", 300_000)
    deal.post(300_000)
    demand.refresh_from_db()
    assert demand.state == "met"


def test_a_guaranty_cannot_be_raised_during_a_call(deal):
    deal.assess(guarantor="Parent", limit_guaranty=Decimal(1))
    deal.value(60)
    demand = deal.call()
    with pytest.raises(DomainError, match="cannot be raised"):
        deal.assess(guarantor="Parent", limit_guaranty=None)
    collateral.change_demand(actor=deal.utility, demand=demand, extend_to=date(2031, 3, 7), reason="Asked")
    assert (demand.cash_due.day, demand.letter_due.day) == (7, 7)
    collateral.change_demand(actor=deal.utility, demand=demand, extend_to=None, reason="Prices fell")
    deal.assess(guarantor="Parent", limit_guaranty=None)
    assert deal.position().margin.value == 0


def test_what_the_utility_owes_lowers_the_exposure(deal, travel):
    travel(to=at(2031, 7, 1, 9))
    deal.bill(date(2031, 6, 1), mw=100)
    deal.value(60)
    assert deal.position().exposure.value == 23 * 100_000 - 720 * 10 * 63


def test_only_the_excess_comes_back(deal):
    deal.value(52)
    cash = deal.post(580_000)

    def request():
        return collateral.request_return(actor=deal.trader("A"), agreement=deal.agreement())

    with pytest.raises(DomainError, match=r"excess is \$100,000.00"):
        request()
    deal.value(51)
    demand = request()
    assert (demand.outstanding, demand.cash_due) == (340_000, date(2031, 3, 6))
    for kind, amount, refusal in (("returned", 340_001, "is spare"), ("drawn", 1, "after a default")):
        with pytest.raises(DomainError, match=refusal):
            collateral.release(actor=deal.utility, posting=cash, kind=kind, amount=Decimal(amount))
    collateral.release(actor=deal.utility, posting=cash, kind="returned", amount=Decimal(340_000))
    demand.refresh_from_db()
    assert (demand.state, deal.position().margin_posted.value) == ("met", 240_000)


def test_both_sides_are_warned_once_and_an_expired_letter_stops_counting(deal, travel):
    letter = deal.post(9_000_000, "requirement", "letter", expires_on=date(2031, 5, 10))

    def warnings():
        tasks.look_for_deadlines()
        jobs.run_waiting()
        return [each for each in mail.outbox if "expires soon" in each.subject]

    assert not warnings()
    travel(days=7)
    assert [each.to[0] for each in warnings()] == [deal.world.bidder.email, deal.world.utility.email]
    assert "due by Apr 10, 2031" in warnings()[-1].body and len(warnings()) == 2
    cashed = {"actor": deal.utility, "posting": letter, "kind": "cashed", "amount": Decimal(2_000_000)}
    travel(to=at(2031, 4, 10, 9))
    with pytest.raises(DomainError, match="after its substitute was due"):
        collateral.release(**cashed)
    travel(days=1)
    collateral.release(**cashed)
    assert deal.position().requirement_posted.value == 9_000_000
    travel(to=at(2031, 5, 11, 9))
    assert deal.position().requirement_short.value == 7_000_000
    collateral.renew(actor=deal.utility, posting=letter, expires_on=date(2032, 5, 10))
    assert deal.position().requirement_short.value == 0


def test_cash_earns_interest_at_no_more_than_six_percent(deal, travel):
    deal.value(50)
    cash = deal.post(360_000)
    deal.do(market.enter_rate, kind="cash", since=date(2031, 1, 1), percent=Decimal(8))
    travel(days=10)
    collateral.release(actor=deal.utility, posting=cash, kind="returned", amount=Decimal(120_000))
    travel(to=at(2031, 4, 7, 9))
    collateral.pay_interest(actor=deal.utility, agreement=deal.agreement())
    assert deal.agreement().interest_payments.get().figure.value == 10 * 60 + 18 * 40
    travel(to=at(2031, 5, 7, 9))
    assert cash_interest(deal.agreement(), InForce(deal.auction)).value == 30 * 40


def test_a_supplier_is_told_what_it_has_to_post(deal):
    deal.value(52)
    deal.call()
    todos = [todo.text for todo in contract_todos(find_viewer(deal.world.bidder, deal.auction.id))]
    assert todos == ["Post $480,000.00 of margin", "Post $9,000,000.00 for the credit requirement"]


def test_forward_prices_with_a_gap_are_refused_by_name(deal):
    deal.value(50)
    data = forwards_file(55).replace(b"2032-02,55,55\n", b"")
    with pytest.raises(DomainError, match="no price for February 2032"):
        deal.do(market.upload_forwards, data=data, filename="f.csv", as_of=deal.today)


def test_a_suppliers_agreements_are_netted_across_auctions(deal):
    deal.assess(sp="BB", net_worth=14_000_000)  # A threshold and a limit of $140,000.
    other = copy(deal)
    other.auction = deal.later_auction(at(2031, 3, 5, 9))
    second = finish(deal, other.auction, deal.world.bidder, 5).agreements.get()
    deal.value(54)  # 10 tranches × 24 months × 1,000 MWh × $4 = $960,000.
    with pytest.raises(DomainError, match=f"Agreement {second.reference} is netted .* closing day"):
        deal.call()
    other.value(48)  # 5 × 24 × 1,000 × −$2 = −$240,000.
    demand = deal.call()
    assert demand.outstanding == 960_000 - 240_000 - 140_000
    assert not Position(second, InForce(other.auction)).may_call
    wire = {"form": "cash", "amount": demand.outstanding, "reference": "W", "received_on": deal.today}
    collateral.post(actor=deal.utility, agreement=second, purpose="margin", **wire)
    demand.refresh_from_db()
    assert demand.state == "met"
    for each in (deal.position(), Position(second, InForce(other.auction))):
        assert (each.margin_posted.value, each.requirement_short.value) == (580_000, 15 * 900_000 - 140_000)
    url = deal.world.url("contracts:collateral", agreement_id=deal.agreement().id)
    assert f"/a/{other.auction.id}/contracts/{second.id}/collateral/" in signed_in(deal.world.bidder).get(url).text


@pytest.mark.parametrize(("nets", "limit"), [(True, 3_000_000), (False, 2_000_000)])
def test_entered_terms_say_whether_agreements_are_netted(make_deal, nets, limit):
    deal = make_deal("aes-ohio").close(A=10).decide()
    deal.assess(net_worth=30_000_000)
    later = deal.later_auction(at(2031, 3, 5, 9))
    finish(deal, later, deal.world.bidder, 5)
    values = CREDIT | {"nets_agreements": nets, "grades": [{"rating": "A", "percent": "10"}]}
    for auction in (deal.auction, later):
        market.enter_terms(actor=deal.utility, auction=auction, part="credit", values=values)
    assert deal.position().limit.value == limit


@pytest.mark.parametrize(("applied", "limit"), [("before", 140_000), ("after", 75_000_000)])
def test_a_downgrade_outlasts_an_application_that_was_made_before_it(deal, travel, applied, limit):
    other = copy(deal)
    other.auction = deal.later_auction(at(2031, 3, 20, 9))
    steps = [lambda: other.apply(sp="A", net_worth=10**9), lambda: deal.assess(sp="BB", net_worth=14_000_000)]
    for step in steps if applied == "before" else reversed(steps):
        step()
        travel(days=1)
    second = finish(deal, other.auction, deal.world.bidder, 5).agreements.get()
    assert deal.position().limit.value == limit
    deal.default()  # The assessment counts also once its own agreement has ended.
    assert Position(second, InForce(other.auction)).limit.value == limit


def test_closing_prices_are_replaced_only_after_their_effect_is_shown(deal):
    deal.value(70)
    client, url = signed_in(deal.world.utility), deal.world.url("contracts:initial-forwards")

    page = send(client, url, forwards_file(70))
    assert "The exposure to Acorn Power goes from $4,800,000.00 to $0.00." in page.text
    assert "It replaces the prices of" in page.text
    answer(client, page, "accept", seen="something else")
    assert deal.position().exposure.value == 4_800_000
    answer(client, page, "accept")
    assert deal.position().exposure.value == 0
    assert "(close, replaced)" in client.get(deal.world.url("contracts:market")).text


def test_margin_runs_until_a_default_takes_effect(deal, travel):
    deal.value(60)
    cash = deal.post(1_000_000)
    deal.default(on=date(2031, 3, 24))
    travel(days=19)
    assert deal.call().outstanding == 2_400_000 - 1_000_000
    assert all("$2,400,000.00" in page for page in deal.both_see("collateral", agreement_id=deal.agreement().id))
    with pytest.raises(DomainError, match=r"Only \$0.00 is spare"):
        deal.release(cash, "returned", 1)
    travel(days=1)
    with pytest.raises(DomainError, match="until it ends"):
        deal.call()


def test_unpaid_interest_on_cash_is_overdue_from_its_first_due_day(deal, travel):
    deal.post(360_000)
    deal.do(market.enter_rate, kind="cash", since=date(2031, 1, 1), percent=Decimal(6))
    for today, overdue in (((4, 7), 0), ((4, 8), 28 * 60), ((5, 2), 28 * 60), ((5, 7), 58 * 60)):
        travel(to=at(2031, *today, 9))
        owed = interest_owed(deal.agreement(), InForce(deal.auction))
        assert (owed.due_on, owed.overdue) == (date(2031, 4, 7), overdue)
    assert all("overdue: $3,480.00" in page for page in deal.both_see("collateral", agreement_id=deal.agreement().id))
    todos = {each.text: each.due for each in contract_todos(find_viewer(deal.world.utility, deal.auction.id))}
    assert todos["Pay $3,480.00 of interest on cash: Acorn Power"].date() == date(2031, 4, 7)


def test_a_correction_opens_with_what_was_entered_and_the_earlier_version_stays(deal):
    for rating in ("BBB+", "BB"):
        deal.assess(sp=rating)
    own = {"agreement_id": deal.agreement().id}
    assert 'value="BB"' in deal.both_see("assess", **own)[0]
    assert all(
        "2031: BBB+; tangible net worth $1,000,000,000.00" in page for page in deal.both_see("collateral", **own)
    )
    for percent in ("72.5", "7.25"):
        deal.do(market.enter_rate, kind="cash", since=date(2031, 1, 1), percent=Decimal(percent))
    client, url = signed_in(deal.world.utility), deal.world.url
    assert "from Jan 1, 2031 was 72.5%" in client.get(url("contracts:market")).text
    assert 'value="7.25' in client.get(url("contracts:rate"), {"rate": deal.auction.interest_rates.get().id}).text
