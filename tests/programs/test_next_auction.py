from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.actors import Actor
from applications.selectors import standing
from applications.services import applying
from auction import events, record
from auction.holdings import tranches_held
from auction.library.selectors import unreviewed_defaults
from auction.models import Auction
from auction.services import discarding, people, terms
from backbone import clock
from backbone.errors import DomainError
from downtick.demo.applications import Applicant
from programs.selectors.roster import roster
from programs.services import roster as roster_services
from reporting.public import schedule
from tests.applications.support import applicant, ohio, qualified, taking_applications
from tests.programs.support import bought_earlier, create_next, month, planned, sight, url
from tests.support.people import mail_to
from tests.support.rulebooks import edited, make_own
from tests.support.world import signed_in


def test_the_default_calendar_is_the_one_that_aep_ohio_published(make_world, travel):
    travel(to=ohio(2025, 9, 1, 9))
    world = make_world("aep-ohio")
    auction = create_next(world, on=date(2025, 11, 4))
    days = [f"{event.day:%m-%d}" for event in schedule.events(auction)]
    assert " ".join(days) == "09-10 09-22 09-22 10-02 10-07 10-08 10-21 10-28 10-29 10-30 11-04 06-01"
    calendar = auction.application_calendar
    assert (calendar.part1_due_at, calendar.part2_due_at) == (ohio(2025, 10, 2, 12), ohio(2025, 10, 21, 12))
    assert auction.products.get().delivery_start == date(2026, 6, 1)
    with pytest.raises(DomainError, match="earliest date is Oct 2, 2025"):
        create_next(world, on=date(2025, 10, 1), name="Soon")
    with pytest.raises(DomainError, match="not a business day"):
        create_next(world, on=date(2025, 11, 11), name="Veterans Day")


def test_only_the_defaults_that_were_not_reviewed_at_this_value_are_asked_again(make_world):
    world = make_world("firstenergy")
    make_own(world)
    text = world.auction.rulebook_text.replace("factor = 1.1180", "factor = 1.2")
    auction = create_next(world, text=text)
    asked = [each.key for each in unreviewed_defaults(auction) if each.path[0] != "products"]
    assert asked == ["seasons[1].factor"]
    assert record.entries(auction, "defaults-reviewed").get().content["body"]["carried_from"] == world.auction.name


def test_it_brings_the_plan_the_officials_and_the_schedule_and_no_secret(make_deal):
    world = make_deal("firstenergy").world
    secrets = {"reporting_floor": 7, "cut_criteria": "Thin", "cut_lapse_ratio": 2, "cut_last_round": 3, "seed": "s"}
    Auction.objects.update(bidding_seconds=777, help_desk="555-0100", holidays=["2031-04-18"], **secrets)
    world.auction.products.update(reservation_price=60)
    lines = [planned(world, 17), planned(world, 16, end=date(2034, 5, 31))]
    auction = create_next(world, planned=lines)

    fields = ("code", "target", "max_starting_price", "starting_price", "reservation_price")
    assert list(auction.products.values_list(*fields)) == [
        ("12-month", 17, 100, None, None),
        ("36-month", 16, 100, None, None),
    ]
    assert not any(getattr(auction, field) for field in secrets) and not auction.seats.exists()
    assert (auction.bidding_seconds, auction.help_desk, auction.holidays) == (777, "555-0100", ["2031-04-18"])
    assert auction.holds_closing_round and not world.auction.holds_closing_round
    roles = ("user", "role", "may_decide")
    assert set(auction.appointments.values_list(*roles)) == set(world.auction.appointments.values_list(*roles))
    assert auction.appointments.exclude(undertaking_signed_at=None).get().user == world.manager
    assert "Sign the undertaking" in mail_to(world.decider.email)[-1].body
    assert month(world)[1:3] == (25, 33)
    with pytest.raises(DomainError, match="plan has changed"):
        create_next(world, name="Twice", planned=lines)
    discarding.discard(actor=world.actor, auction=auction, reason="The wrong day")
    assert month(world)[1:3] == (25, 33) and create_next(world, planned=lines)


def test_a_programs_auction_keeps_its_utility_however_the_rulebook_spells_it(deal):
    deal.close().decide()
    auction = create_next(deal.world, text=edited("aep-ohio", utility='"A.E.P."'))
    terms.replace_rulebook(actor=deal.world.actor, auction=auction, text=edited("aep-ohio", utility='"Ohio Power"'))
    assert tranches_held(company_ids=[deal.world.bidder.company_id], auction=auction) == 10


def test_an_auction_made_outside_a_program_says_that_it_follows_its_rulebooks_utility(make_world):
    world = make_world("aep-ohio")
    text = edited("aep-ohio", utility='"Other Light"')
    effects = terms.replace_rulebook(actor=world.actor, auction=world.auction, text=text, reason="The wrong utility")
    assert any("moves to the program “Other Light procurement”" in each for each in effects)


@pytest.mark.parametrize(
    ("name", "product"),
    [
        ("aep-ohio", ("12-month energy", date(2031, 6, 1), date(2032, 5, 31))),
        ("atsi-frr", ("Delivery year 2031/32", date(2031, 6, 1), date(2032, 5, 31))),
        ("firstenergy-2008", ("17-month", date(2032, 1, 1), date(2033, 5, 31))),
    ],
)
def test_a_built_in_rulebooks_products_start_in_the_next_delivery_year(world, travel, name, product):
    travel(to=ohio(2031, 2, 3))
    signed_in(world.manager).post(reverse("auction:create"), {"name": "New", "rulebook": name})
    assert Auction.objects.get(name="New").products.values_list("name", "delivery_start", "delivery_end")[0] == product


@pytest.mark.parametrize(("name", "stands"), [("aes-ohio", True), ("aep-ohio", False)])
def test_a_qualified_supplier_is_invited_and_takes_its_filings_short_route(make_world, travel, name, stands):
    travel(to=ohio(2026, 10, 1, 9))
    world = taking_applications(make_world, name)
    qualified(world)
    auction = create_next(world, on=date(2027, 1, 26))
    assert "An invitation goes to 1 supplier that qualified before." in terms.publish(
        actor=world.actor, auction=auction
    )
    assert mail_to(world.bidder.email)[-1].subject == "Next: you are invited" and not mail_to(world.rival.email)
    travel(to=auction.application_calendar.part1_opens_at)
    who = Applicant(auction, manager=world.actor, utility=Actor(world.utility), trader=Actor(world.bidder))
    lacking = {line.item.key for line in standing.checklist(who.application, 1) if line.problems}
    assert lacking == set() if stands else "certifications" in lacking and "ratings" not in lacking


def test_the_roster_and_a_debarment(deal):
    world, acorn = deal.world, deal.world.bidder.company
    deal.close().decide()
    bought_earlier(world, 5, supplier="Acorn Power, Inc.")
    listed = [(str(each.company), each.standing, each.tranches) for each in roster(sight(world, "commission"))]
    assert listed == [
        ("Acorn Power", "Registered", 15),
        ("Bramble Energy", "Registered", 9),
        ("Supplier C", "Registered", 6),
    ]
    act = {"actor": world.actor, "sight": sight(world)}
    debarment = roster_services.debar(**act, company=acorn, reason="It shared its bids")
    assert "It shared its bids" in mail_to(world.bidder.email)[-1].body
    assert "Debarred until further notice" in signed_in(world.commission).get(url(world, "roster")).text

    auction = create_next(world)
    assert "An invitation goes to 2 suppliers that qualified before." in terms.publish(
        actor=world.actor, auction=auction
    )
    with pytest.raises(DomainError, match="debarred"):
        applying.start(actor=Actor(world.bidder), auction=auction)
    with pytest.raises(DomainError, match="debarred"):
        events.seating_by_hand.send(Auction, auction=auction, company=acorn, eligibility=1, ratings=None)
    people.seat_bidder(actor=world.actor, auction=auction, company=acorn, eligibility=1)
    assert "Acorn Power is debarred, and" in signed_in(world.manager).get(reverse("auction:home")).text
    with pytest.raises(DomainError, match="still registered: Acorn Power"):
        events.opening.send(Auction, auction=auction)
    roster_services.lift(**act, debarment=debarment, reason="Appeal")
    assert applying.start(actor=Actor(world.bidder), auction=auction)


def test_a_debarment_stops_an_application_that_is_under_way(make_world):
    world = taking_applications(make_world)
    signed, drafting = applicant(world), applicant(world, world.rival)
    signed.submit(1)
    drafting.fill(1)
    for user in (world.bidder, world.rival):
        roster_services.debar(actor=world.actor, sight=sight(world), company=user.company, reason="They colluded")
    for act in (signed.accept, drafting.sign):
        with pytest.raises(DomainError, match="is debarred"):
            act(1)
    roster_services.debar(actor=world.actor, sight=sight(world), company=world.outsider.company, reason="It too")
    assert "is debarred" in signed_in(world.outsider).get(reverse("applications:mine", args=[world.auction.id])).text


@pytest.mark.parametrize(("kind", "before_release"), [("published", "70.00"), ("secret", "65.00")])
def test_the_pipp_rfp_is_offered_the_blended_price(deal, kind, before_release):
    world = deal.world
    bought_earlier(world, 25, "70.00", supplier="Acorn Power")
    deal.close().decide()
    rfp = create_next(world, text=edited("ohio-pipp", benchmark=f'"{kind}"'))

    def offered():
        page = signed_in(world.manager).get(reverse("rfp:benchmarks", args=[rfp.id]))
        return page.context["form"]["price-12-month"].initial

    assert offered() == Decimal(before_release)
    Auction.objects.filter(pk=deal.auction.pk).update(released_at=clock.now())
    assert offered() == Decimal("65.00")
    assert month(world)[:3] == (50, 0, 0)
    assert tranches_held(company_ids=[world.bidder.company_id], auction=rfp) == 0
