"""A world that takes applications, and shortcuts through the real services."""

from accounts.actors import Actor
from applications.services import reviewing
from downtick.demo.applications import Applicant, open_applications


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
