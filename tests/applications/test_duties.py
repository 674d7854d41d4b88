"""What single sections of the filings ask of the manager, each behind a key of the rulebook."""

import json
import re
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.actors import Actor
from applications import deadlines
from applications.business_days import BusinessDays
from applications.rules import Qualification
from applications.selectors import calendar_of, company_caps, readiness, standing
from applications.selectors.security import requirement
from applications.services import reviewing
from auction import rulebook
from auction.models import Award
from auction.selectors.checklist import checklist
from auction.services import products, terms
from backbone.errors import DomainError
from downtick.cli import main
from programs.services.calendar import lay_out
from tests.applications.support import (
    applicant,
    both_pages,
    eligibility,
    last_notice,
    move_calendar,
    move_start,
    ohio,
    qualified,
    rated,
    registered,
    taking_applications,
)
from tests.auction.setup.support import confirm, errors
from tests.bidding.console.support import Desk, Fields
from tests.support.people import mail_to
from tests.support.rulebooks import edited
from tests.support.world import signed_in


@pytest.fixture
def monday(travel):
    """March 3. A calendar made now has Part 1 due on the 6th, and Part 2 on the 11th."""
    travel(to=ohio(2031, 3, 3, 10))


@pytest.mark.parametrize(("split", "cap"), [((), None), (("--split", "best"), None), (("--split", "worst"), 6)])
def test_the_command_takes_another_rule_for_split_ratings(capsys, split, cap):
    main(["limits", "--rulebook", "firstenergy", "--tranches", "100", "--sp", "BB", "--moodys", "B1", *split])
    assert json.loads(capsys.readouterr().out)["credit_cap"] == cap


def test_the_manager_confirms_which_rating_counts_before_part_1_opens(make_world, monday):
    world = make_world("firstenergy", eligibility=())
    manager, url = signed_in(world.manager), world.url("applications:calendar")

    def is_confirmed():
        return next(step.done for step in checklist(world.auction) if step.text == "Confirm which rating counts")

    times = {
        f"part{part}_{end}_at": f"2031-03-0{day + part} 12:00"
        for part in (1, 2)
        for end, day in (("opens", 0), ("due", 5))
    }
    assert list(errors(manager.post(url, times))) == ["split"] and not is_confirmed()
    manager.post(url, times | {"split": "best"})
    who = registered(world, tranches=20, ratings={"sp": "BB", "moodys": "B1", "fitch": ""})
    assert is_confirmed() and eligibility(world, world.bidder) == 20
    move_calendar(world, split="worst")
    assert eligibility(world, world.bidder) == 6 and "is now 6 tranches; it was 20" in last_notice(who)


def test_a_calendar_laid_out_for_the_manager_takes_no_form_until_the_rating_is_confirmed(make_world, monday):
    world = make_world("firstenergy", eligibility=())
    world.auction.starts_at = None
    world.auction.save()
    lay_out(actor=world.actor, auction=world.auction, auction_on=date(2031, 4, 8))
    who = applicant(world)
    who.fill(1)
    with pytest.raises(DomainError, match="once the manager confirms which of split ratings counts"):
        who.sign(1)
    desk = Desk(world)
    assert "so that the forms open" in signed_in(world.manager).get(reverse("auction:home")).text
    times = {name: value for name, value in Fields(desk.get("applications:calendar")).values.items() if "_at" in name}
    confirm(desk.client, world.url("applications:calendar"), **times, split="worst")
    who.sign(1)
    assert calendar_of(world.auction).split == "worst"


def test_a_seat_given_by_hand_meets_its_credit_cap_then_and_at_the_opening(make_world):
    world = make_world("aep-ohio", eligibility=())
    manager, url, company = signed_in(world.manager), world.url("auction:seat"), world.bidder.company
    assert "ratings" in manager.get(url).context["form"].fields
    for ratings, field, cause in [
        ("", "eligibility", "11 is above the credit cap of 5."),
        ("BBB, Ba3", "eligibility", "11 is above the credit cap of 10."),
        ("good", "ratings", "not a long-term rating"),
    ]:
        assert cause in errors(confirm(manager, url, company=company.id, eligibility=11, ratings=ratings))[field]
    confirm(manager, url, company=company.id, eligibility=10, ratings="BBB, Ba3")
    change = world.url("auction:eligibility", seat_id=company.seats.get().id)
    assert "credit cap of 10" in errors(confirm(manager, change, eligibility=11))["eligibility"]
    assert company_caps(world.auction, company).credit == 10 and readiness.blocks_opening(world.auction) == []

    earlier = make_world("aep-ohio", eligibility=())
    earlier.seat("A", 4, world.bidder)
    Award.objects.create(
        auction=earlier.auction, product=earlier.auction.products.get(), seat=earlier.seats["A"], price=50, tranches=4
    )
    assert readiness.blocks_opening(world.auction) == [
        "Acorn Power: its eligibility of 10 is above the credit cap of 10, less 4 already won."
    ]


def test_a_rulebook_without_the_key_holds_no_seat_to_a_credit_cap(make_world):
    world = make_world(text=rulebook.builtin_text("aep-ohio").replace("caps_seats_by_hand", "#"), eligibility=())
    confirm(
        signed_in(world.manager), world.url("auction:seat"), company=world.bidder.company_id, eligibility=20, ratings=""
    )
    assert eligibility(world, world.bidder) == 20


@pytest.mark.parametrize(("name", "notices"), [("aep-ohio", 1), ("firstenergy-2008", 0)])
def test_a_possible_association_is_noticed_once_and_the_utility_learns_no_name(make_world, name, notices):
    world = taking_applications(make_world, name)
    qualified(world)
    registered(world, world.rival, arrangements={"any": "yes", "names": "Acorn Power", "nature": "One desk"})
    for official in (world.commission, world.utility):
        sent = [each for each in mail_to(official.email) if "possible association" in each.subject]
        assert len(sent) == notices and not any("Acorn" in each.body or "Bramble" in each.body for each in sent)
    assert signed_in(world.utility).get(world.url("applications:credit")).text.count("possible association") == notices


@pytest.mark.parametrize(("certified", "day"), [(True, 14), (False, 18)])
def test_the_manager_has_five_days_to_decide_on_a_missing_certification(make_world, monday, certified, day):
    world = taking_applications(make_world, "aes-ohio")
    who = qualified(world)
    who.submit(2, 5)
    who.save(2, "certifications", {"independent": certified, "independent-why": "A common parent"})
    who.sign(2)
    assert all(f"decision is due by Mar {day}, 2031, 18:00 EDT" in page.text for page in both_pages(world, who))


@pytest.mark.parametrize(
    ("arrives", "due"), [((3, 11, 59), (3, 18)), ((3, 12, 1), (4, 12)), ((7, 15), (10, 12)), ((8, 9), (10, 12))]
)
def test_the_first_review_is_due_that_day_or_by_the_next_noon(arrives, due):
    rules, days = rulebook.builtin("aep-ohio").section(Qualification).deadlines, BusinessDays(ohio(2031, 1, 1).tzinfo)
    assert deadlines.first_review_deadline(rules, days, ohio(2031, 3, *arrives)) == ohio(2031, 3, *due)


def test_finding_a_form_complete_meets_the_first_review(make_world, monday):
    world = taking_applications(make_world)
    who, manager = applicant(world), signed_in(world.manager)
    who.submit(1)
    assert standing.next_review_due(world.auction) == ohio(2031, 3, 3, 18)
    assert "First review by Mar 3, 2031, 18:00 EST" in manager.get(world.url("applications:queue")).text
    manager.post(world.url("applications:complete", application_id=who.application.id, part=1), {"version": 1})
    assert "It is being considered" in last_notice(who)
    assert standing.next_review_due(world.auction) == ohio(2031, 3, 11, 18)
    for note in ("First thought", "Second thought"):
        reviewing.assess_credit(actor=Actor(world.utility), application=who.application, version=1, note=note)
    page = signed_in(world.utility).get(world.url("applications:assess", application_id=who.application.id))
    assert page.context["form"]["note"].value() == "Second thought" and "First thought" in page.text


def test_new_seasonal_factors_let_bidders_revise_their_offers(make_world, monday, travel):
    world = taking_applications(make_world, "firstenergy-2008")
    keeps, revises = registered(world), registered(world, world.rival)
    move_start(world, ohio(2031, 3, 19, 9))
    travel(to=ohio(2031, 3, 17, 10))
    change = {
        "actor": world.actor,
        "auction": world.auction,
        "text": edited("firstenergy-2008", factor="1.3"),
        "reason": "War",
    }
    with pytest.raises(DomainError, match="Move the start first"):
        terms.replace_rulebook(**change)
    move_start(world, ohio(2031, 3, 25, 9))
    terms.replace_rulebook(**change)
    assert "sign Part 2 again by Mar 20, 2031, 18:00 EDT" in last_notice(keeps)
    assert "Part 2 is open until Mar 20" in readiness.why_opening_is_early(world.auction)
    revises.fill(2, 6)
    revises.sign(2)
    revises.accept(2)
    assert (eligibility(world, world.bidder), eligibility(world, world.rival)) == (10, 6)
    travel(to=calendar_of(world.auction).part2_due_at)
    with pytest.raises(DomainError, match="has been accepted"):
        keeps.fill(2, 6)


def test_the_guaranty_follows_the_requirement_of_the_product_on_offer(make_world):
    world = taking_applications(make_world)
    guarantor = {"relies": "yes", "name": "Oak Holdings", "address": "Nowhere"}
    who = qualified(world, guarantor=guarantor, ratings=rated("A"))
    assert requirement(who.application, 10).guaranty == 10 * Decimal(600_000 - 500_000)
    terms = {
        "actor": world.actor,
        "auction": world.auction,
        "product": world.auction.products.get(),
        "reason": "Ordered",
    }
    products.change_product(**terms, delivery_start=date(2013, 7, 1))
    assert "and the guaranty $400,000.00" in last_notice(who)
    products.change_product(**terms, delivery_start=date(2015, 1, 1))
    assert requirement(who.application, 10).guaranty == 0


@pytest.mark.parametrize(("own_table", "each"), [(False, 600_000), (True, 750_000)])
def test_a_product_reads_its_own_table_and_the_checklist_says_when_it_has_none(make_world, own_table, each):
    row = "{term_months = 12, months_left = 1, per_tranche = 750_000}," if own_table else ""
    text = rulebook.builtin_text("aep-ohio").replace("\nrequirement = [", f"\nrequirement = [{row}")
    world = taking_applications(make_world, text=text)
    who = qualified(world, guarantor={"relies": "yes", "name": "Oak", "address": "Nowhere"}, ratings=rated("A"))
    assert requirement(who.application, 10).guaranty == 10 * (each - 500_000)
    step = next(step for step in checklist(world.auction) if "credit requirement" in step.text)
    assert step.done == own_table != ("12 months reads the table for 23, from $600,000.00" in step.detail)


def test_a_rulebook_without_the_key_keeps_its_fixed_guaranty(make_world):
    world = taking_applications(make_world, text=rulebook.builtin_text("aep-ohio").replace("guaranty_follows", "#"))
    who = qualified(world, guarantor={"relies": "yes", "name": "Oak Holdings", "address": "Nowhere"})
    assert requirement(who.application, 10).guaranty == 4_000_000


@pytest.mark.parametrize("name", ["firstenergy", "aes-ohio"])
def test_security_taken_from_an_example_is_marked_as_our_default(name):
    table = rulebook.builtin_text(name).partition("[qualification.security]")[2]
    assert re.search(r"^per_tranche = \d+  # (.*)", table, re.MULTILINE)[1].startswith("our default")
