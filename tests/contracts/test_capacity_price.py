from datetime import date
from decimal import Decimal

import pytest

from backbone.errors import DomainError
from contracts.services import billing, capacity_prices
from tests.auction.setup.support import confirm, errors, preview
from tests.contracts.support import AUGUST, JULY, JUNE, JUNE_AMOUNT, at
from tests.support.people import mail_to
from tests.support.snapshots import remembered
from tests.support.world import signed_in


@pytest.fixture
@remembered
def deal(make_deal, travel):
    """A has 10% of the load, and bid on a proxy of $200."""
    deal = make_deal()
    deal.auction.products.update(tranche_mw=10)
    prices = {2031: Decimal(200)}
    capacity_prices.announce_proxies(actor=deal.world.actor, auction=deal.auction, prices=prices, reason="No price yet")
    deal.close().decide().sign()
    travel(to=at(2031, 9, 3, 10))
    return deal


def enter(deal, real, mw=1000, since=JUNE):
    deal.do(capacity_prices.enter_real_price, year=2031, real=Decimal(real), mw=Decimal(mw), since=since)


def adjustments(statement):
    return {line.label.split()[-2]: line.value for line in statement.figure.parts if "Capacity price" in line.label}


def test_the_manager_announces_a_proxy_and_can_withdraw_it(make_world):
    world = make_world("firstenergy")
    manager, url = signed_in(world.manager), world.url("contracts:capacity-proxy")
    assert list(manager.get(url).context["form"].fields) == ["year-2027", "year-2028", "year-2029", "reason"]
    assert confirm(manager, url, **{"year-2029": "$270.35"}).status_code == 302
    assert "2029/30 is $270.35 per MW-day" in mail_to(world.bidder.email)[0].body
    for person, route in ((world.bidder, "auction:rules"), (None, "public:auction")):
        assert "$270.35 for 2029/30" in signed_in(person).get(world.url(route)).text
    assert "Nothing differs" in preview(manager, url).text
    confirm(manager, url, **{"year-2029": ""})
    assert not world.auction.capacity_prices.exists()


@pytest.mark.parametrize(("real", "amount"), [("270.35", 211_050), ("150", -150_000)])
def test_a_statement_gains_a_line_of_either_sign(deal, real, amount):
    enter(deal, real)
    june = deal.bill(JUNE)  # The difference × 10% × 1,000 MW × 30 days.
    assert (adjustments(june), june.figure.value) == ({"June": amount}, JUNE_AMOUNT + amount)


def test_billed_months_are_caught_up_once_through_corrections_and_reversals(deal):
    june = deal.bill(JUNE)
    assert adjustments(june) == {}
    enter(deal, 210)
    enter(deal, 210, mw=1200, since=date(2031, 7, 22))
    assert deal.waiting() == [30_000]
    deal.reverse(june)
    deal.do(billing.issue_statements, month=JUNE)
    assert adjustments(deal.agreement().statements.get()) == {}
    assert adjustments(deal.bill(JULY)) == {"June": 30_000, "July": 21 * 1000 + 10 * 1200}
    enter(deal, 190)
    assert adjustments(deal.bill(AUGUST)) == {"June": -60_000, "July": -66_000, "August": -31 * 1200}
    with pytest.raises(DomainError, match="already entered"):
        enter(deal, 190)


def test_a_line_is_corrected_through_the_price_and_never_reversed_alone(deal):
    deal.bill(JUNE)
    enter(deal, 2100)
    with pytest.raises(DomainError, match="Correct the price"):
        deal.reverse(deal.agreement().items.get())
    enter(deal, 210)
    assert sum(deal.waiting()) == 30_000


def test_a_part_month_is_settled_once_across_a_termination_notice(deal, travel):
    travel(to=at(2031, 6, 11, 10))
    deal.default()
    deal.bill(JUNE)
    deal.value(50)
    enter(deal, 210)
    assert adjustments(deal.notice()) == {"June": 10 * 1000}  # Ten days were delivered.
    enter(deal, 205)
    assert deal.waiting() == [-5000]
    travel(to=at(2031, 8, 3, 10))
    assert deal.bill(JULY).figure.value == -5000


def test_the_utilitys_form_checks_the_day_and_doubts_a_far_price(deal):
    utility, url = signed_in(deal.world.utility), deal.world.url("contracts:capacity-price", year=2031)
    assert "Jun 1, 2031" in errors(preview(utility, url, real="210", mw="1,000", since="2031-07-01"))["since"]
    assert "far from the proxy" in preview(utility, url, real="2100", mw="1,000").text
    assert "100.0 MW is far from the whole load" in preview(utility, url, real="210", mw="100").text
    assert "still stands at the proxy" in utility.get(deal.world.url("contracts:billing")).text
    assert preview(utility, url, real="210", mw="1,000").status_code == 302
    assert "still stands at the proxy" not in utility.get(deal.world.url("contracts:billing")).text
    assert all("$200.00 for 2031/32" in each for each in deal.both_see("agreement", agreement_id=deal.agreement().id))
    assert "$210.00" in utility.get(deal.world.url("contracts:market")).text
    assert "$210.00 per MW-day" in mail_to(deal.world.bidder.email)[-1].body
