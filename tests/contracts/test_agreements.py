from datetime import date
from decimal import Decimal

import pytest
from django.core import mail

from accounts.actors import Actor
from applications.models import Instrument
from auction.access import find_viewer
from auction.holdings import tranches_held
from auction.models import Auction
from auction.services import lifecycle
from backbone import clock, jobs
from backbone.errors import DomainError
from contracts.models import Agreement
from contracts.selectors.collateral import Position
from contracts.services import agreements, security
from contracts.terms import InForce
from contracts.todos import contract_todos
from tests.contracts.support import at, paper
from tests.support.world import signed_in


@pytest.mark.parametrize(
    ("rules", "at_close", "sign_by"),
    [("aep-ohio", 0, 12), ("firstenergy", 2, 7), ("aes-ohio", 2, 7), ("firstenergy-2008", 2, 5), ("atsi-frr", 0, 10)],
)
def test_the_rulebook_names_the_event_and_the_deadline(make_deal, travel, rules, at_close, sign_by):
    deal = make_deal(rules).close(A=3, B=2)
    assert Agreement.objects.count() == at_close
    travel(to=at(2031, 3, 7, 20))  # Friday here, and already Saturday in UTC.
    if not at_close:
        deal.decide()
    assert [(each.quantity, each.sign_by) for each in Agreement.objects.all()] == [
        (n, date(2031, 3, sign_by)) for n in (3, 2)
    ]
    friday = date(2013, 6, 21)  # As in aep-ohio's Table 1, where three days end on the Wednesday.
    terms = InForce(deal.world.auction)
    assert terms.sign_by(friday) == date(2013, 6, 23 + terms.rules.sign_days)


def test_credit_and_the_fee_paid_come_from_the_application(make_deal):
    deal = make_deal()
    for code, guarantor in (("A", {}), ("B", {"relies": "yes", "name": "Parent"})):
        application = deal.held(code).application
        answers = {"ratings": {"moodys": "Baa2"}, "financials": {"net_worth": "50000000"}, "guarantor": guarantor}
        signed = {"signed_by": deal.world.traders[code], "signed_at": clock.now()}
        application.filings.get(part=1).versions.create(number=1, answers=answers, transcript=[], **signed)
        application.fee_paid = 2500
        application.save()
    deal.close().decide()
    assert [Position(deal.agreement(code), InForce(deal.auction)).limit.value for code in "ABC"] == [5_000_000, 0, 0]
    assert deal.agreement().fee_paid == 2500


def test_a_trial_makes_no_agreements(make_deal):
    deal = make_deal("aes-ohio")
    Auction.objects.filter(pk=deal.auction.pk).update(trial_of=deal.later_auction(None))
    deal.close(A=3).decide()
    assert not Agreement.objects.exists() and not deal.auction.vacancies.exists()


def test_it_takes_both_signatures_and_each_only_once(make_deal):
    deal = make_deal().close().decide()

    def sign(actor):
        agreements.sign(actor=actor, agreement=deal.agreement(), name="N", title="T", paper=paper())
        return deal.agreement().status

    assert sign(deal.trader("A")) == "pending"
    for actor, refusal in ((deal.trader("A"), "already signed"), (deal.trader("B"), "Only the utility")):
        with pytest.raises(DomainError, match=refusal):
            sign(actor)
    assert sign(deal.utility) == "signed"
    url = deal.world.url("contracts:paper", paper_id=deal.agreement().papers.first().id)
    assert signed_in(deal.world.bidder).get(url).content == b"%PDF-1.4 signed"


def test_the_utility_learns_nothing_before_it_is_told(make_deal):
    deal = make_deal("aes-ohio").close()
    Auction.objects.update(utility_told_at=None)
    agreements.sign(actor=deal.trader("A"), agreement=deal.agreement(), name="N", title="T", paper=paper())
    jobs.run_waiting()
    client = signed_in(deal.world.utility)
    urls = [deal.world.url(f"contracts:{name}") for name in ("index", "schedule", "portfolio", "security", "billing")]
    urls.append(deal.world.url("contracts:agreement", agreement_id=deal.agreement().id))
    assert {client.get(url).status_code for url in urls} == {404}
    told = [each.subject + each.body for each in mail.outbox if each.to == [deal.world.utility.email]]
    assert "Acorn" not in "".join(told)
    assert not list(contract_todos(find_viewer(deal.world.utility, deal.auction.id)))
    deal.tell()
    assert {client.get(url).status_code for url in urls} == {200}


def test_a_rejection_voids_the_agreements_and_frees_the_security(make_deal):
    deal = make_deal("firstenergy").close().tell().sign("A")
    letter = deal.held("A")
    deal.decide(accept=False)
    assert {each.status for each in Agreement.objects.all()} == {"void"}
    assert deal.agreement().supplies == []
    assert tranches_held(company_ids=[deal.world.bidder.company_id], auction=deal.later_auction(None)) == 0
    with pytest.raises(DomainError, match="it is void"):
        deal.sign("B")
    assert settle(deal, letter, "returned").status == "returned"


def settle(deal, instrument, outcome, **facts):
    security.settle(actor=Actor(deal.world.manager), instrument=instrument, outcome=outcome, **facts)
    return Instrument.objects.get(pk=instrument.pk)


def test_security_is_returned_after_ten_business_days_and_a_winners_once_it_has_signed_and_posted(make_deal, travel):
    deal = make_deal().close(A=10).decide()
    winner, loser = deal.held("A"), deal.held("B")
    with pytest.raises(DomainError, match="until Mar 18, 2031"):
        settle(deal, loser, "returned")
    travel(days=14)
    assert settle(deal, loser, "returned").status == "returned"
    with pytest.raises(DomainError, match="not been signed"):
        settle(deal, winner, "returned")
    deal.sign()
    with pytest.raises(DomainError, match=r"still to post \$9,000,000"):
        settle(deal, winner, "returned")
    with pytest.raises(DomainError, match="carried over only"):
        settle(deal, winner, "carried-over")
    deal.post(9_000_000, "requirement")
    assert settle(deal, winner, "returned").status == "returned"


def test_a_winners_security_is_forfeited_only_with_its_agreement(make_deal):
    deal = make_deal().close(A=10).decide()
    letter = deal.held("A")
    with pytest.raises(DomainError, match="declares the default first"):
        settle(deal, letter, "forfeited", reason="It never signed")
    deal.default()
    assert settle(deal, letter, "forfeited", reason="It never signed").status == "forfeited"


def test_the_utility_sees_no_losers_security(make_deal):
    deal = make_deal().close(A=10).decide()
    deal.held("A"), deal.held("B")
    pages = [
        signed_in(user).get(deal.world.url("contracts:security")).text
        for user in (deal.world.utility, deal.world.manager)
    ]
    assert [("Acorn" in page, "Bramble" in page) for page in pages] == [(True, False), (True, True)]


def test_capacity_cash_earns_capped_interest_and_may_be_carried_over_or_forfeited(make_deal, travel):
    deal = make_deal("atsi-frr").close(A=100, B=50)
    carried, returned, forfeited = (deal.held(code, "cash") for code in "ACB")
    travel(days=36)
    letter = carried.application.instruments.create(
        kind="letter-of-credit", amount=1, status="held", posted_at=clock.now()
    )
    deal.decide().sign("B")
    url = deal.world.url("contracts:sign", agreement_id=deal.agreement().id)
    for user in (deal.world.bidder, deal.world.utility):
        client = signed_in(user)
        assert ("pre-bid cash" in client.get(url).text) == (user == deal.world.bidder)
        client.post(url, {"name": "N", "title": "T", "paper": paper(), "carry_cash_over": "on"})
    for instrument in (letter, forfeited):  # One is not cash, and the other's owner did not choose.
        with pytest.raises(DomainError, match="carried over only"):
            settle(deal, instrument, "carried-over", percent=Decimal(2))
    assert "By Apr 10, 2031" in signed_in(deal.world.manager).get(deal.world.url("contracts:security")).text
    with pytest.raises(DomainError, match="average rate"):
        settle(deal, returned, "returned")
    assert settle(deal, returned, "returned", percent=Decimal(9)).interest == 3000
    assert settle(deal, carried, "carried-over", percent=Decimal(2)).interest == 1000
    assert deal.agreement().postings.get().balance == 500_000
    assert settle(deal, forfeited, "forfeited", reason="A false statement").interest == 0

    def unsettle(instrument):
        security.unsettle(actor=deal.world.actor, instrument=instrument, reason="The rate was mistyped")

    release = deal.release(deal.agreement().postings.get(), "returned", 1)
    with pytest.raises(DomainError, match="A later entry rests on this"):
        unsettle(carried)
    deal.reverse(release)
    for instrument in (carried, returned):
        unsettle(instrument)
    assert deal.agreement().collateral_on(deal.today) == 0
    assert settle(deal, returned, "returned", percent=Decimal(3)).interest == 1500
    assert settle(deal, carried, "carried-over", percent=Decimal(4)).interest == 2000
    assert deal.agreement().collateral_on(deal.today) == 500_000


def test_a_cancelled_auction_returns_security_at_once(make_deal):
    deal = make_deal()
    letter = deal.held("A")
    lifecycle.cancel(actor=deal.world.actor, auction=deal.auction, reason="Storm")
    assert settle(deal, letter, "returned").status == "returned"
