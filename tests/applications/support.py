"""A world that takes applications, and shortcuts through the real services."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.forms.models import model_to_dict

from accounts.actors import Actor
from applications.selectors import calendar_of
from applications.services import managing, reviewing
from auction.services import terms
from downtick.demo.applications import Applicant, open_applications
from tests.support.snapshots import remembered
from tests.support.world import signed_in


@remembered
def taking_applications(make_world, rules="aep-ohio", **options):
    world = make_world(rules, **{"eligibility": (), **options})
    open_applications(world.auction, manager=world.actor)
    return world


def applicant(world, user=None):
    trader = Actor(user or world.bidder)
    return Applicant(world.auction, manager=world.actor, utility=Actor(world.utility), trader=trader)


def qualified(world, user=None, **answers):
    """`answers` replace the demo's, item by item."""
    who = applicant(world, user)
    who.fill(1)
    for item, given in answers.items():
        who.save(1, item, given)
    who.sign(1)
    who.accept(1)
    return who


def registered(world, user=None, tranches=10, **answers):
    who = qualified(world, user, **answers)
    who.submit(2, tranches)
    who.accept(2)
    return who


def rated(rating):
    return {"sp": rating, "moodys": "", "fitch": ""}


def send_deficiency(world, who, part, version=1, **remarks):
    return reviewing.send_deficiency(
        actor=world.actor, application=who.application, part=part, version=version, remarks=remarks
    )


def eligibility(world, user):
    return world.auction.seats.get(company=user.company).initial_eligibility


def both_pages(world, who):
    """The applicant's page and the manager's."""
    own = signed_in(who.trader.user).get(world.url("applications:mine"))
    return own, signed_in(world.manager).get(world.url("applications:review", application_id=who.application.id))


def last_notice(who):
    return who.application.notices.first().body


def move_calendar(world, **times):
    current = model_to_dict(
        calendar_of(world.auction), ["part1_opens_at", "part1_due_at", "part2_opens_at", "part2_due_at"]
    )
    return managing.set_calendar(actor=world.actor, auction=world.auction, **current | times)


def move_start(world, starts_at, holidays=()):
    auction = world.auction
    return terms.set_schedule(
        actor=world.actor,
        auction=auction,
        name=auction.name,
        starts_at=starts_at,
        time_zone=auction.time_zone,
        holidays=list(holidays),
        reason="A clash",
    )


def preview(client, url, data):
    """As a browser sends the page of a change for the first time. Gives its effects, and what confirms them."""
    assert 'name="seen"' in client.get(url).text
    shown = client.post(url, data | {"seen": ""}).context["preview"]
    return shown.effects, data | {"seen": shown.seen}


def ohio(*parts):
    return datetime(*parts, tzinfo=ZoneInfo("America/New_York"))
