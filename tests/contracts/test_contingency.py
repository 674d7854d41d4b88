from datetime import date
from decimal import Decimal

import pytest

from accounts.actors import Actor
from auction import record
from auction.access import find_viewer
from auction.holdings import carry_forward, tranches_held
from auction.models import Auction
from auction.services import lifecycle, people
from backbone import clock, jobs
from backbone.errors import DomainError
from clearing.lottery import commitment, draw_order
from contracts import tasks
from contracts.models import Agreement, Offer, Vacancy
from contracts.selectors.portfolio import portfolio
from contracts.services import contingency, market
from tests.applications.support import registered, taking_applications
from tests.contracts.support import BILLING, at, finish
from tests.support.people import mail_to
from tests.support.world import make_supplier, signed_in


def carry(deal, vacancy, later):
    contingency.carry_to_auction(actor=deal.utility, vacancy=vacancy, auction=later)


def draw(deal, vacancy):
    contingency.pass_over(actor=deal.utility, vacancy=vacancy, step="next-auction", reason="None is scheduled")
    contingency.draw_suppliers(actor=deal.utility, vacancy=vacancy)


def answer(tranches):
    offer = Offer.objects.get(state="open")
    contingency.answer_offer(actor=Actor(offer.seat.company.people.get()), offer=offer, tranches=tranches)
    return offer


def test_unfilled_tranches_join_the_next_target_once_and_then_go_to_the_market(make_deal):
    deal = make_deal().close(A=10, B=10).decide()
    vacancy, later = Vacancy.objects.get(), deal.later_auction(at(2031, 4, 1, 9))
    carry(deal, vacancy, later)
    with pytest.raises(DomainError, match="already been placed"):
        carry(deal, vacancy, later)
    assert later.products.get().target == 30
    finish(deal, later, deal.world.bidder, 23)
    assert {(each.quantity, each.step) for each in later.vacancies.all()} == {(5, "spot-market"), (2, "next-auction")}
    june = portfolio(find_viewer(deal.world.utility, deal.auction.id)).months[0]
    assert (june.shares, june.uncovered.value) == ({"Acorn Power": 33, "Bramble Energy": 10}, 57)
    assert june.price.value == Decimal("57.38")  # (20 × 60 + 23 × 50) ÷ 43 × 1.05
    later.appointments.filter(user=deal.world.utility).delete()
    assert portfolio(find_viewer(deal.world.utility, deal.auction.id)).months[0].uncovered.value == 80


def test_a_cancelled_auction_sends_the_tranches_back(make_deal):
    deal = make_deal().close(A=10, B=10).decide()
    vacancy, later = Vacancy.objects.get(), deal.later_auction(at(2031, 4, 1, 9))
    carry(deal, vacancy, later)
    lifecycle.cancel(actor=deal.world.actor, auction=later, reason="Storm")
    assert Vacancy.objects.get().remaining == 5


def test_defaulted_tranches_stop_counting_and_need_a_product_for_what_is_left(deal, travel):
    travel(to=at(2031, 9, 10, 10))
    later, acorn = deal.later_auction(at(2031, 10, 15, 9)), [deal.world.bidder.company_id]
    assert tranches_held(company_ids=acorn, auction=later) == 10
    with pytest.raises(DomainError, match="no later than Sep 30, 2031"):
        deal.default(on=date(2031, 10, 1))
    vacancy = deal.default()
    assert tranches_held(company_ids=acorn, auction=later) == 0
    with pytest.raises(
        DomainError,
        match=r"from Dec 1, 2031 to May 31, 2033.* 25 tranches .* not bought for Jun 1, 2031 to Nov 30, 2031",
    ):
        carry(deal, vacancy, later)
    later.products.update(delivery_start=date(2031, 12, 1))
    assert (
        "not bought for Sep 10, 2031 to Nov 30, 2031"
        in deal.both_see("carry", vacancy_id=vacancy.id, later_id=later.id)[0]
    )
    carry(deal, vacancy, later)
    assert later.products.get().target == 35


def test_tranches_for_another_period_become_a_product_of_their_own(make_deal):
    deal = make_deal("aes-ohio").close(A=10, B=10).decide()
    later = deal.later_auction(at(2031, 4, 1, 9), end=date(2032, 5, 31))
    people.seat_bidder(actor=deal.world.actor, auction=later, company=deal.world.bidder.company, eligibility=1)
    people.sign_undertaking(
        actor=deal.world.actor, appointment=later.appointments.get(role="manager"), signed_name="Signed"
    )
    later.products.update(starting_price=Decimal(75), min_starting_price=Decimal(50), max_starting_price=Decimal(100))
    Auction.objects.filter(pk=later.pk).update(prices_announced_at=clock.now())
    carry(deal, Vacancy.objects.get(), later)
    assert Auction.objects.get(pk=later.pk).prices_announced_at is None
    assert "There is a new product" in later.messages.get().body
    assert "prices will be announced again" in mail_to(deal.world.bidder.email)[-1].body
    assert "you must announce them again" in mail_to(deal.world.manager.email)[-1].body
    assert [(each.target, each.delivery_end.year) for each in later.products.all()] == [(25, 2032), (5, 2033)]
    assert Auction.objects.get(pk=later.pk).format == "rollback"


def test_carried_tranches_are_announced_and_a_new_product_waits_for_new_offers(make_deal, make_world):
    deal = make_deal("aes-ohio").close(A=10, B=10).decide()
    world, source = taking_applications(make_world, "aes-ohio", products=1), deal.product
    world.auction.products.update(target=25)
    registered(world, tranches=10)
    product = world.auction.products.get()
    carry_forward(actor=deal.utility, source=source, destination=product, tranches=5)
    assert "30 tranches" in world.auction.messages.get(seat=None).body
    product.pk, product.code, product.name = None, "new", "New"
    with pytest.raises(DomainError, match=r"until its manager acts\. Bidders have made indicative offers"):
        carry_forward(actor=deal.utility, source=source, destination=product, tranches=5)
    assert world.auction.products.count() == 1


def test_current_suppliers_are_asked_in_the_committed_order_within_their_caps(make_deal, travel):
    deal = make_deal("aes-ohio")
    deal.auction.products.update(reservation_price=Decimal("58.25"))
    deal.close(A=18, B=1, C=1).decide()
    for code in "ABC":
        deal.assess(code)
    vacancy = Vacancy.objects.get()
    assert vacancy.seed not in signed_in(deal.world.utility).get(deal.world.url("contracts:contingency")).text
    assert commitment(vacancy.seed, [], [str(vacancy.id)]) in record.entries(deal.auction, "vacancy-opened").get().line
    draw(deal, vacancy)
    order = draw_order(vacancy.seed, "contingency", [str(seat.company_id) for seat in deal.world.seats.values()])
    assert [str(offer.seat.company_id) for offer in vacancy.offers.all()] == order
    for user in (deal.world.utility, Offer.objects.get(state="open").seat.company.people.get()):
        route = "contracts:index" if user.company else "contracts:contingency"
        page = signed_in(user).get(deal.world.url(route)).text
        assert "$58.25" in page and "reservation" not in page.lower()
    offered = {offer.seat.code: offer.tranches for offer in (answer(0) for _ in range(3))}
    assert offered == {"A": 2, "B": 5, "C": 5}  # The load cap is 80% of 25.
    vacancy.refresh_from_db()
    contingency.buy_in_market(actor=deal.utility, vacancy=vacancy)
    assert (vacancy.step, vacancy.remaining) == ("spot-market", 0)


def test_a_supplier_from_another_auction_takes_over_and_holds_the_tranches(make_deal):
    deal = make_deal("aes-ohio").close(A=10).decide().sign()
    other, newcomer = deal.later_auction(at(2031, 3, 5, 9)), make_supplier("Newcomer")
    seat = finish(deal, other, newcomer, 1)
    draw(deal, deal.default())
    with pytest.raises(DomainError, match="You may take up to"):
        answer(11)
    answer(2)
    taken = Agreement.objects.get(is_takeover=True)
    assert (taken.auction, taken.seat, taken.quantity, taken.lots.get().price) == (deal.auction, seat, 2, 60)
    assert tranches_held(company_ids=[newcomer.company_id], auction=deal.later_auction(None)) == 3
    page = signed_in(newcomer).get(f"/a/{other.id}/contracts/{taken.id}/")
    assert "Record your signature" in page.text and "Acorn" not in page.text
    deal.do(market.enter_terms, part="billing", values=BILLING | {"dispute_days": 77})
    its_terms, client = f"/a/{other.id}/contracts/{taken.id}/terms/", signed_in(newcomer)
    general = client.get(f"/a/{other.id}/contracts/terms/").text
    assert its_terms in page.text and its_terms in general and "77 days" not in general
    assert "Within 77 days" in client.get(its_terms).text


def test_an_unanswered_offer_lapses_to_the_next_supplier(make_deal, travel):
    deal = make_deal("firstenergy").close(A=1, B=1).decide()
    draw(deal, Vacancy.objects.get())
    for days, states in ((2, ["open", "waiting"]), (1, ["lapsed", "open"])):
        travel(days=days)
        tasks.look_for_deadlines()
        jobs.run_waiting()
        assert [offer.state for offer in Offer.objects.all()] == states


def test_a_capacity_shortfall_goes_to_bilateral_contracts(make_deal):
    make_deal("atsi-frr").close(A=100, unfilled=Decimal("12.5")).decide()
    assert [(each.amount, each.step) for each in Vacancy.objects.all()] == [("12.5 MW", "bilateral")]


def test_an_offer_passes_on_when_its_holder_defaults(make_deal):
    deal = make_deal("firstenergy").close(A=1, B=1).decide().sign()
    draw(deal, Vacancy.objects.get())
    first = Offer.objects.get(state="open")
    deal.default(first.seat.code, on=date(2031, 3, 20))
    with pytest.raises(DomainError, match="no longer open"):
        contingency.answer_offer(actor=deal.trader(first.seat.code), offer=first, tranches=1)
    assert [offer.state for offer in Offer.objects.all()] == ["defaulted", "open"]
    Offer.objects.filter(pk=first.pk).update(state="open")  # As a stored offer may still be.
    with pytest.raises(DomainError, match="in default cannot take"):
        contingency.answer_offer(actor=deal.trader(first.seat.code), offer=first, tranches=1)


def test_the_portfolio_totals_each_supplier_across_auctions(deal, june):
    finish(deal, deal.later_auction(at(2031, 7, 5, 9)), deal.world.bidder, 5)
    deal.post(700)
    acorn = portfolio(find_viewer(deal.world.utility, deal.auction.id)).totals[0]
    assert (acorn.name, acorn.agreements, acorn.amount, acorn.peak) == ("Acorn Power", 2, "15 tranches", 15)
    assert (acorn.balances.net, acorn.balances.held) == (june.figure.value, 700)
    assert "15 tranches" in deal.both_see("portfolio")[0]
