"""Joint caps, cuts and reopenings, and what they mean for opening the auction."""

from datetime import timedelta
from decimal import Decimal

import pytest

from applications.selectors import affiliate_ids, company_caps, history
from applications.services import associations, managing
from auction.holdings import tranches_held
from auction.models import Award
from auction.services import lifecycle, products, terms
from backbone import clock
from backbone.errors import DomainError
from tests.applications.support import eligibility, qualified, rated, registered, taking_applications
from tests.auction.setup.support import confirm, errors
from tests.support.world import make_supplier, signed_in


@pytest.fixture
def world(make_world):
    return taking_applications(make_world)


def open_auction(world):
    lifecycle.mark_open(actor=world.actor, auction=world.auction, terms={})
    assert world.auction.status == "live"


def rule(world, *applicants, **remedies):
    members = [each.application for each in applicants]
    return associations.rule(actor=world.actor, auction=world.auction, members=members, reason="One parent", **remedies)


def test_a_disclosed_tie_needs_a_ruling_and_a_joint_cap_its_division(world):
    tie = {"any": "yes", "names": "bramble energy, LLC", "nature": "Shared traders"}
    one, other = registered(world, tranches=20, arrangements=tie), registered(world, world.rival, tranches=10)
    with pytest.raises(DomainError, match="Acorn Power and Bramble Energy are tied"):
        open_auction(world)
    group = rule(world, one, other, joint_cap=True)
    with pytest.raises(DomainError, match=r"hold 30 together\. Divide their joint cap of 20"):
        open_auction(world)
    manager, url = signed_in(world.manager), world.url("applications:divide", group_id=group.id)
    assert [field.value() for field in manager.get(url).context["form"]] == [13, 7]
    assert "add up to 21" in manager.post(url, {str(one.application.id): 14, str(other.application.id): 7}).text
    manager.post(url, {str(one.application.id): 13, str(other.application.id): 7})
    assert (eligibility(world, world.bidder), eligibility(world, world.rival)) == (13, 7)
    told = signed_in(world.rival).get(world.url("applications:mine")).text
    chain = " ".join(world.auction.entries.filter(chain=str(world.rival.company_id)).values_list("line", flat=True))
    assert "Your share is 7 tranches" in told and "Acorn" not in told + chain
    open_auction(world)


def test_lifting_a_ruling_gives_back_what_the_offers_allow(world):
    one, other = registered(world, tranches=20), registered(world, world.rival, tranches=10)
    group = rule(world, one, other, joint_cap=True)
    associations.divide(actor=world.actor, group=group, shares={one.application.id: 10, other.application.id: 10})
    associations.lift(actor=world.actor, group=group, reason="They have separated")
    assert eligibility(world, world.bidder) == 20
    rule(world, one, other, security_per_tranche=Decimal(600_000))
    with pytest.raises(DomainError, match=r"Acorn Power: Security is \$2,000,000.00 short"):
        open_auction(world)


def test_affiliates_share_one_credit_cap_that_counts_what_either_has_won(world, make_world):
    one, other = (registered(world, user, 8, ratings=rated("BB-")) for user in (world.bidder, world.rival))
    rule(world, one, other, affiliated=True)
    with pytest.raises(DomainError, match="joint cap of 10"):
        open_auction(world)
    seat = world.auction.seats.get(company=world.rival.company)
    Award.objects.create(auction=world.auction, product=world.auction.products.get(), seat=seat, price=50, tranches=4)
    later = taking_applications(make_world)
    qualified(later, world.bidder)
    qualified_again = company_caps(later.auction, world.bidder.company)
    assert affiliate_ids(later.auction, world.bidder.company) == {world.bidder.company_id, world.rival.company_id}
    assert (qualified_again.credit, qualified_again.held) == (None, 0)  # Its new rating needs no cap.
    third = taking_applications(make_world)
    registered(third, world.bidder, 10, ratings=rated("BB-"))
    assert eligibility(third, world.bidder) == 6


@pytest.mark.parametrize(("days_left", "held"), [(2, 4), (-2, 0)])
def test_tranches_won_count_until_delivered_even_if_the_new_delivery_starts_later(world, make_world, days_left, held):
    registered(world, tranches=8)
    seat, product = world.auction.seats.get(), world.auction.products.get()
    Award.objects.create(auction=world.auction, product=product, seat=seat, price=50, tranches=4)
    later = taking_applications(make_world).auction
    day = (later.starts_at or clock.now()).date()
    world.auction.products.update(delivery_end=day + timedelta(days_left))
    later.products.update(delivery_start=day + timedelta(100), delivery_end=day + timedelta(465))
    assert tranches_held(company_ids=[seat.company_id], auction=later) == held


def test_another_spelling_of_the_utility_cannot_lift_a_cap(world, make_world):
    registered(world, tranches=8)
    open_auction(world)
    seat = world.auction.seats.get()
    Award.objects.create(auction=world.auction, product=world.auction.products.get(), seat=seat, price=50, tranches=4)
    usual = world.auction.rulebook_text

    def rulebook_of(utility, name):
        return usual.replace('"AEP Ohio"', f'"{utility}"').replace('name = "aep-ohio"', f'name = "{name}"')

    later = taking_applications(make_world, text=rulebook_of("AEP-Ohio, Inc.", "spring"))
    registered(later, world.bidder, 10, ratings=rated("BB-"))
    manager = signed_in(later.manager)

    def adopt(text):
        terms.replace_rulebook(actor=later.actor, auction=later.auction, text=text, reason="The name")

    assert "an earlier auction “AEP Ohio”" in manager.get(later.url("applications:queue")).text
    with pytest.raises(DomainError, match="write the earlier one"):
        open_auction(later)
    adopt(rulebook_of("AEP Oiho", "aep-ohio"))
    with pytest.raises(DomainError, match="If this is another utility"):
        open_auction(later)
    adopt(rulebook_of("Ohio Power", "spring"))
    page = manager.get(later.url("applications:eligibility"))
    assert not page.context["blocks"] and "Auctions of “AEP Ohio” do not count" in page.text
    adopt(usual)
    assert manager.get(later.url("applications:eligibility")).context["reach"].counted == [world.auction]
    with pytest.raises(DomainError, match="now give 6, not 10"):
        open_auction(later)

    twin = qualified(later, make_supplier("ACORN Power, LLC")).application
    assert history.namesake_winners(twin, world.manager) == [seat]
    assert history.namesake_winners(twin, later.manager) == []  # Who won there is not this manager's to know.


def test_the_manager_is_shown_an_unknown_associate_and_a_list_that_has_changed(world):
    who, manager = qualified(world), signed_in(world.manager)
    managing.send_list(actor=world.actor, auction=world.auction, part=1)
    assert manager.get(world.url("applications:eligibility")).context["stale_lists"] == []
    qualified(world, world.rival)
    assert "qualified bidders has changed" in manager.get(world.url("applications:eligibility")).text
    who.fill(2)
    who.save(2, "associations", {"any": "yes", "names": "Bramble Enrgy\nThe Bramble group", "nature": "Sisters"})
    who.post(Decimal(500_000))
    who.sign(2)
    page = manager.get(world.url("applications:associations")).context
    assert (len(page["unruled"]), page["unmatched"]) == (1, [(who.application, "The Bramble group")])


def test_a_cut_lowers_the_load_cap_and_eligibility_with_it(world):
    registered(world, tranches=20)
    world.seat("H", 15)
    manager, url = signed_in(world.manager), world.url("applications:cut")
    assert "cannot raise a target" in manager.post(url, {"target-12-month": 26, "reason": "Thin"}).text
    manager.post(url, {"target-12-month": 11, "reason": "Thin interest"})
    assert list(world.auction.seats.values_list("initial_eligibility", flat=True)) == [8, 8]
    assert "the target is now 11" in world.auction.messages.get().body
    assert "Thin interest" not in signed_in(world.bidder).get(world.url("applications:mine")).text
    open_auction(world)


def test_a_seat_given_by_hand_meets_the_load_cap_then_and_at_the_opening(make_world):
    world = make_world("aep-ohio", eligibility=())
    manager, company = signed_in(world.manager), world.bidder.company
    refusal = {"eligibility": "21 is above the load cap of 20, which is 80% of the 25 tranches on offer."}
    assert errors(confirm(manager, world.url("auction:seat"), company=company.id, eligibility=21)) == refusal
    confirm(manager, world.url("auction:seat"), company=company.id, eligibility=20)
    change = world.url("auction:eligibility", seat_id=company.seats.get().id)
    assert errors(confirm(manager, change, eligibility=21)) == refusal
    product = world.auction.products.get()
    products.change_product(actor=world.actor, auction=world.auction, product=product, reason="Less load", target=20)
    with pytest.raises(DomainError, match="eligibility of 20 is above the load cap of 16"):
        open_auction(world)
    confirm(manager, change, eligibility=16)
    open_auction(world)


def test_every_seat_meets_the_load_cap_where_applications_are_taken(make_world):
    with pytest.raises(DomainError, match="eligibility of 25 is above the load cap of 20"):
        open_auction(taking_applications(make_world, eligibility=(25, 20)))


def test_a_new_range_of_prices_needs_new_offers_and_security(world):
    who = registered(world, tranches=10)
    product = world.auction.products.get()
    with pytest.raises(DomainError, match="First reopen Part 2"):
        products.change_product(
            actor=world.actor, auction=world.auction, product=product, reason="War", max_starting_price=Decimal(150)
        )
    managing.reopen(
        actor=world.actor,
        auction=world.auction,
        ranges={product.code: (Decimal(90), Decimal(150))},
        due_at=clock.now() + timedelta(days=14),
        reason="A pipeline has failed.",
    )
    assert world.auction.products.get().starting_price is None
    with pytest.raises(DomainError, match="Part 2 is open again"):
        open_auction(world)
    with pytest.raises(DomainError, match="Indicative offer: Missing"):
        who.sign(2)
    who.save(2, "offer", {"max": 12, "min": 0})
    with pytest.raises(DomainError, match=r"\$1,000,000.00 short"):
        who.sign(2)
    who.post(Decimal(1_000_000))
    who.sign(2)
    who.accept(2)
    assert eligibility(world, world.bidder) == 12
    open_auction(world)


def test_an_undecided_part_2_or_a_letter_that_has_run_short_stops_the_opening(world, travel):
    who = qualified(world)
    who.submit(2, 5)
    with pytest.raises(DomainError, match="Register or reject it"):
        open_auction(world)
    who.accept(2)
    travel(days=200)
    with pytest.raises(DomainError, match="must run through"):
        open_auction(world)
    who.post(Decimal(2_500_000))
    who.confirm_security()
    open_auction(world)
