"""What the utility must not learn from the contracts."""

from decimal import Decimal

import pytest
from django.core import mail

from applications.models import Instrument
from auction.models import Appointment, Role
from backbone import jobs
from contracts.models import Offer
from contracts.selectors.collateral import Position
from contracts.terms import InForce
from tests.contracts.support import at, finish, second_officer
from tests.contracts.test_contingency import answer, draw
from tests.support.world import make_supplier, signed_in


@pytest.mark.parametrize("rules", ["aep-ohio", "firstenergy"])
def test_the_amount_of_a_winners_security_is_withheld_until_it_defaults(make_deal, rules):
    deal = make_deal(rules).close(A=10).decide()
    letter, cash = deal.held("A"), Instrument.objects.get()
    cash.pk, cash.kind, cash.status, cash.interest, cash.note = None, "cash", "returned", Decimal(777), "On $500,000"
    cash.save()
    urls = deal.world.url("contracts:security"), deal.world.url("contracts:settle", instrument_id=letter.id)

    def shown(user):
        client = signed_in(user)
        pages = [client.get(url).text for url in urls]
        assert all("Acorn" in page for page in pages)
        return ["$500,000" in page for page in pages] + ["$777" in pages[0]]

    assert shown(deal.world.utility) == [False] * 3
    assert shown(deal.world.manager) == [True] * 3
    deal.default()
    assert shown(deal.world.utility) == [True] * 3


def test_the_same_utility_name_alone_shares_no_suppliers_and_no_credit(deal):
    def required():
        return Position(deal.agreement(), InForce(deal.auction)).requirement.value

    other = deal.later_auction(at(2031, 3, 5, 9))
    finish(deal, other, deal.world.bidder, 10)
    assert required() == 18_000_000
    url = deal.world.url("contracts:collateral", agreement_id=deal.agreement().id)
    pages = [signed_in(user).get(url).text for user in (deal.world.utility, second_officer(deal))]
    assert [other.name in page for page in pages] == [True, False]
    Appointment.objects.filter(auction=other, role=Role.UTILITY).delete()
    assert required() == 9_000_000


def test_an_officer_is_not_given_the_names_of_suppliers_in_auctions_that_are_not_theirs(make_deal):
    deal = make_deal("aes-ohio").close(A=10).decide().sign()
    world, colleague, newcomer = deal.world, second_officer(deal), make_supplier("Newcomer")
    finish(deal, deal.later_auction(at(2031, 3, 5, 9)), newcomer, 1)
    foreign = deal.later_auction(at(2031, 3, 5, 9), name="Somebody else's")
    finish(deal, foreign, make_supplier("Stranger"), 1)
    Appointment.objects.filter(auction=foreign, role=Role.UTILITY).delete()
    officers = [signed_in(user) for user in (world.utility, colleague)]

    def named(url):
        pages = [client.get(url).text for client in officers]
        return [[name for name in ("Newcomer", "Stranger") if name in page] for page in pages]

    assess = world.url("contracts:assess", agreement_id=deal.agreement().id)
    assert named(assess) == [["Newcomer"], []]
    deal.assess(affiliates=[newcomer.company])
    assert officers[1].post(assess, {"sp": "BBB", "net_worth": "1000"}).status_code == 302
    assert list(deal.agreement().assessment.affiliates.all()) == [newcomer.company]
    draw(deal, deal.default())
    assert Offer.objects.get().seat.company == newcomer.company
    answer(0)
    assert named(world.url("contracts:contingency")) == [["Newcomer"], []]
    jobs.run_waiting()
    told = "".join(each.body for each in mail.outbox if each.to == [colleague.email])
    assert "declined" in told and "Newcomer" not in told
