"""A change shows first whom it affects, and then reaches each of them, seated or not."""

from datetime import date
from decimal import Decimal

import pytest
from django.core import mail

from accounts.actors import Actor
from applications.models import Group, Notice
from applications.services import associations, managing, reviewing, security
from auction import record
from auction.services import lifecycle, products, seating
from backbone import jobs
from backbone.errors import DomainError
from bidding.services import opening
from downtick.demo.applications import sample_paper
from tests.applications.support import (
    applicant,
    both_pages,
    eligibility,
    last_notice,
    move_calendar,
    move_start,
    ohio,
    preview,
    qualified,
    registered,
    send_deficiency,
    taking_applications,
)
from tests.auction.setup import support as setup
from tests.support.people import mail_to
from tests.support.snapshots import remembered
from tests.support.world import signed_in


@pytest.fixture
@remembered
def world(make_world, travel):
    """It is Monday, March 3. Part 1 is due on the 6th, Part 2 on the 11th, and bidding starts on the 25th."""
    travel(to=ohio(2031, 3, 3, 10))
    world = taking_applications(make_world)
    world.auction.products.update(delivery_start=date(2032, 6, 1), delivery_end=date(2033, 5, 31))
    move_start(world, ohio(2031, 3, 25, 9))
    return world


def clear_mail():
    jobs.run_waiting()
    mail.outbox.clear()


def test_a_later_start_reaches_every_applicant_once_with_its_own_short_letter(world):
    seated, waiting = registered(world), qualified(world, world.rival)
    world.seat("H", 5, world.outsider)
    manager, url = signed_in(world.manager), world.url("auction:schedule")
    clear_mail()
    notices, effects = (
        Notice.objects.count(),
        setup.preview(manager, url, starts_at="2031-12-02 09:00").context["effects"],
    )
    news, short = (
        "The auction starts on Dec 2, 2031, 09:00 EST.",
        "expires on Aug 6, 2031 and must run through Dec 16, 2031",
    )
    assert effects[0].startswith("Registered bidders (Acorn Power, Outside Supply) are told")
    assert (
        effects[1].startswith(f"Acorn Power is told: “{news} Security is $5,000,000.00 short") and short in effects[1]
    )
    assert effects[2] == f"Bramble Energy is told: “{news} Your deadline for Part 2 is Mar 11, 2031, 12:00 EDT.”"
    assert (Notice.objects.count(), mail_to(world.bidder.email)) == (notices, [])

    setup.confirm(manager, url, starts_at="2031-12-02 09:00")
    [first], [second], [third] = (mail_to(each.email) for each in (world.bidder, world.rival, world.outsider))
    assert news in first.body and news in second.body and news in third.body
    assert (
        "letter of credit" in first.body
        and "$" not in first.body
        and "letter" not in second.body + last_notice(waiting)
    )
    assert all(short in page.text for page in both_pages(world, seated))


@pytest.mark.parametrize(
    ("change", "words"),
    [({"delivery_end": date(2033, 4, 30)}, "to Apr 30, 2033"), ({"tranche_percent": Decimal(2)}, "25 tranches of 2%")],
)
def test_a_changed_product_reaches_those_without_a_seat_and_round_1_prices_do_not(world, change, words):
    who, terms = applicant(world), {"actor": world.actor, "auction": world.auction, "reason": "Ordered"}
    products.change_product(**terms, product=world.auction.products.get(), **change)
    products.announce_prices(**terms, prices={"12-month": Decimal(77)})
    assert words in who.application.notices.get().body
    assert [words in each.body for each in mail_to(world.bidder.email)] == [True]


def test_a_holiday_that_moves_the_decision_is_shown_first_and_told(world):
    waiting = qualified(world)
    waiting.submit(2, 15)
    effects = move_start(world, world.auction.starts_at, holidays=["2031-03-12"])
    told = "The decision on Part 2 is due by Mar 17, 2031, 18:00 EDT."  # It was Friday the 14th.
    assert told in last_notice(waiting) and told in effects[0]


def test_a_rejection_says_first_that_a_seat_goes_with_it(world):
    manager = signed_in(world.manager)
    for who, is_seated in ((registered(world), True), (qualified(world, world.rival), False)):
        page = manager.get(world.url("applications:reject", application_id=who.application.id)).text
        assert ("It loses its registration" in page) == is_seated


def test_dates_out_of_order_are_refused(world):
    for day in (5, 10):
        with pytest.raises(DomainError, match="must come after Part 2 is due on Mar 11, 2031, 12:00 EDT"):
            move_start(world, ohio(2031, 3, day, 9))
    for times, cause in [
        ({"part2_opens_at": ohio(2031, 2, 3, 9)}, "before the first part opens"),
        ({"part2_due_at": ohio(2031, 3, 5, 12)}, "not before the first part is due"),
        ({"part2_due_at": ohio(2031, 3, 26, 12)}, "Bidding would start on Mar 25"),
    ]:
        with pytest.raises(DomainError, match=cause):
            move_calendar(world, **times)
    with pytest.raises(DomainError, match="Delivery would start before bidding does"):
        products.change_product(
            actor=world.actor,
            auction=world.auction,
            product=world.auction.products.get(),
            reason="Typo",
            delivery_start=date(2014, 6, 1),
        )
    assert "Move the delivery too" in move_start(world, ohio(2032, 7, 6, 9))[0]


@pytest.mark.parametrize(("moved_to", "binds"), [(20, 20), (7, 11)])
def test_moving_part_2_after_a_deficiency_leaves_one_deadline(world, moved_to, binds):
    who = qualified(world)
    who.submit(2, 5)
    send_deficiency(world, who, 2, offer="Too vague")
    move_calendar(world, part2_due_at=ohio(2031, 3, moved_to, 12))
    own, managers = both_pages(world, who)
    due = f"Mar {binds}, 2031, 12:00 EDT"
    assert f"the cure of Part 2, by <strong>{due}" in own.text and f"To be cured by {due}" in managers.text
    assert last_notice(who).endswith(f"Your deadline for the cure of Part 2 is {due}.")


def test_the_calendar_shows_who_would_be_told_and_keeps_its_earlier_versions(world):
    who, manager, url = applicant(world), signed_in(world.manager), world.url("applications:calendar")
    times = {field.name: field.value() for field in manager.get(url).context["form"]}
    effects, confirming = preview(manager, url, times | {"part1_due_at": "2031-03-07 12:00"})
    assert effects[0].startswith("Acorn Power is told: “Part 1 is now due by Mar 7, 2031, 12:00 EST.")
    assert not who.application.notices.exists()
    assert manager.post(url, confirming).status_code == 302
    assert who.application.notices.get().subject == "A deadline has moved"
    assert "Part 1 is due Mar 6, 2031, 12:00 EST" in manager.get(url).text


def test_opening_while_a_window_is_open_needs_a_reason_and_tells_those_locked_out(world, travel):
    seated, waiting, too_late = registered(world), qualified(world, world.rival), applicant(world, world.outsider)
    manager, url = signed_in(world.manager), world.url("console:control", name="open")
    assert "Part 1 is open until Mar 6" in manager.get(url).text
    travel(days=4)
    warning = "Part 2 is open until Mar 11, 2031, 12:00 EDT. Opening now locks out Bramble Energy."
    with pytest.raises(DomainError, match=f"^{warning} Wait, or give a reason"):
        opening.open_auction(actor=world.actor, auction=world.auction)
    assert "Bramble Energy is told" in manager.post(url, {"reason": "Ordered", "step": "preview"}).text
    manager.post(url, {"reason": "Ordered", "step": "confirm"})
    body = record.entries(world.auction, "applications-closed-early").get().content["body"]
    assert body == {"locked_out": ["Bramble Energy"], "reason": "Ordered"}
    assert "closed applications before their deadline" in last_notice(waiting)
    assert "closed" not in last_notice(seated) and not too_late.application.notices.exists()


def test_once_part_2_is_due_the_auction_opens_without_a_reason(world, travel):
    registered(world)
    qualified(world, world.rival)
    travel(to=ohio(2031, 3, 11, 12, 1))
    opening.open_auction(actor=world.actor, auction=world.auction)
    assert world.auction.status == "live" and not record.entries(world.auction, "applications-closed-early")


def test_no_application_starts_after_part_1_is_due(world, travel):
    begun = applicant(world).application
    travel(to=ohio(2031, 3, 6, 12, 1))
    page = signed_in(world.rival).post(world.url("applications:mine"), follow=True).text
    assert "was due by Mar 6, 2031, 12:00 EST" in page and "Start the application" not in page
    assert list(world.auction.applications.all()) == [begun] == [applicant(world).application]


def test_an_unseated_bidder_is_told_reads_so_everywhere_and_can_come_back(world):
    who = registered(world)
    world.seat("H", 5, world.outsider)
    clear_mail()
    for seat in world.auction.seats.all():
        effects = seating.unseat(actor=world.actor, auction=world.auction, seat=seat, reason="A private doubt")
        assert effects[-1].startswith(f"{seat} is told")
    assert "revoked your registration" in last_notice(who) and "doubt" not in last_notice(who)
    for user in (world.bidder, world.outsider):
        assert "have lost your registration" in mail_to(user.email)[0].subject
    queue = signed_in(world.manager).get(world.url("applications:queue"))
    assert all(
        "Registration revoked" in page.text and "Registered" not in page.text
        for page in (*both_pages(world, who), queue)
    )
    reviewing.reinstate(actor=world.actor, application=who.application, reason="Cleared up")
    who.accept(2)
    assert (eligibility(world, world.bidder), both_pages(world, who)[0].context["standing"].word) == (10, "Registered")


def test_a_cancellation_before_the_opening_reaches_applicants(world):
    applicant(world)
    lifecycle.cancel(actor=world.actor, auction=world.auction, reason="Withdrawn by the utility")
    assert "The auction is canceled" in mail_to(world.bidder.email)[0].body


def test_no_tie_reads_independent_and_a_ruling_is_changed_from_what_was_entered(world):
    one, other = registered(world), registered(world, world.rival)
    manager, members = signed_in(world.manager), [one.application.id, other.application.id]
    effects, confirming = preview(manager, world.url("applications:rule"), {"members": members, "reason": "No tie"})
    independent = "The manager has found you independent. No restriction applies to you."
    assert effects == [f"Acorn Power and Bramble Energy are told: “{independent}”"] and not Group.objects.exists()
    manager.post(world.url("applications:rule"), confirming)
    assert last_notice(one) == last_notice(other) == independent
    assert "Independent. No tie" in manager.get(world.url("applications:associations")).text

    url = world.url("applications:change-ruling", group_id=Group.objects.get().id)
    form = manager.get(url).context["form"]
    assert (form["members"].value(), form["reason"].value()) == (members, "No tie")
    manager.post(url, {"members": members, "reason": "One desk", "security_per_tranche": "600000"})
    assert "found you associated" in last_notice(one) and "$1,000,000.00 short" in last_notice(one)
    page = manager.get(world.url("applications:associations")).text
    assert "Associated. One desk" in page and "independent. No tie" in page


def test_the_list_warns_of_a_joint_cap_that_is_not_divided_and_reaches_a_seat_given_by_hand(world):
    members = [registered(world, user, 15).application for user in (world.bidder, world.rival)]
    world.seat("H", 5, world.outsider)
    group = associations.rule(
        actor=world.actor, auction=world.auction, members=members, reason="One desk", joint_cap=True
    )
    manager, url = signed_in(world.manager), world.url("applications:send-list", part=2)
    assert "hold 30 together. Divide their joint cap of 20" in manager.get(url).text
    assert "or check this box" in manager.post(url).text and not world.auction.rosters.exists()
    associations.divide(actor=world.actor, group=group, shares={each.id: 10 for each in members})
    assert "total initial eligibility as 25" in manager.get(url).text
    managing.send_list(actor=world.actor, auction=world.auction, part=2)
    assert "registered bidders" in mail_to(world.outsider.email)[0].subject
    assert "25 tranches" in signed_in(world.outsider).get(world.url("applications:mine")).text


@pytest.mark.parametrize("refuser", ["manager", "utility"])
def test_a_letter_refused_after_part_2_is_due_can_be_replaced_for_two_business_days(world, travel, refuser):
    who = qualified(world)
    who.submit(2, 4)
    letter = who.application.instruments.get()
    travel(to=ohio(2031, 3, 13, 10))
    with pytest.raises(DomainError, match="was due by"):
        who.post(Decimal(1))
    if refuser == "manager":
        security.refuse(actor=world.actor, instrument=letter, reason="Unsigned")
    else:
        security.confirm(actor=world.actor, instrument=letter, redacted=sample_paper("Redacted"))
        security.review_form(actor=Actor(world.utility), instrument=letter, approved=False, note="Unsigned")
        assert "The utility has refused" in mail_to(world.manager.email)[-1].subject
    due = "Mar 17, 2031, 18:00 EDT"
    assert f"You may replace it until {due}" in last_notice(who)
    assert all(f"the replacement of security, by <strong>{due}" in page.text for page in both_pages(world, who))
    travel(to=ohio(2031, 3, 17, 17, 58))
    who.post(Decimal(2_000_000))
    assert "New security awaits" in mail_to(world.manager.email)[-1].subject
    travel(minutes=3)
    with pytest.raises(DomainError, match="was due by"):
        who.post(Decimal(1))
    who.accept(2)
    assert eligibility(world, world.bidder) == 4
