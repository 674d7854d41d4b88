from decimal import Decimal

import pytest

from auction.models import Auction
from backbone.errors import DomainError
from contracts.selectors.agreements import tranche_fee
from contracts.services import fees, market
from contracts.terms import InForce
from tests.auction.setup.support import confirm, errors
from tests.contracts.support import at
from tests.support.people import mail_to
from tests.support.world import signed_in


def test_the_fee_is_announced_three_days_before_bidding_and_then_fixed(make_deal, travel):
    deal = make_deal("firstenergy-2008")
    world = deal.world
    Auction.objects.update(starts_at=at(2031, 4, 14, 9))  # A Monday.
    travel(to=at(2031, 4, 9, 23))
    manager, url = signed_in(world.manager), world.url("contracts:announce-fee")
    for amount in ("12000", "1200"):
        assert confirm(manager, url, amount=amount).status_code == 302
    assert any("tranche fee is $1,200.00 for each" in mail.body for mail in mail_to(world.bidder.email))
    travel(to=at(2031, 4, 10, 0))
    assert "fixed at $1,200.00" in errors(confirm(manager, url, amount="1300"))["amount"]

    deal.close().decide()
    with pytest.raises(DomainError, match="announced before bidding, and is fixed"):
        deal.do(market.enter_fee, amount=Decimal(1300))
    assert tranche_fee(deal.agreement(), InForce(deal.auction)).value == 12_000


def test_a_late_fee_gets_a_warning_and_other_rulebooks_have_none(make_world, travel):
    world, other = make_world(), make_world("aep-ohio")
    Auction.objects.update(starts_at=at(2031, 4, 14, 9))
    travel(to=at(2031, 4, 10, 0))
    assert "This is late" in fees.announce_fee(actor=world.actor, auction=world.auction, amount=Decimal(5))[-1]
    with pytest.raises(DomainError, match="no tranche fee"):
        fees.announce_fee(actor=other.actor, auction=other.auction, amount=Decimal(5))
