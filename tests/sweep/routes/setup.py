from auction.services.messaging import send_message
from tests.sweep import OFFICIALS, OVERSEERS, PARTICIPANTS, SIGNED_IN

ROUTES = {
    "accounts:account": SIGNED_IN,
    "auction:home": SIGNED_IN,
    "auction:overview": PARTICIPANTS | {"outsider"},
    "auction:rules": PARTICIPANTS | {"outsider"},
    "auction:undertaking": OFFICIALS,
    "auction:messages": PARTICIPANTS,
    "auction:thread": OVERSEERS,
}


def prepare(make_world, travel):
    world = make_world()
    send_message(actor=world.actor, auction=world.auction, body="For Acorn Power", seat=world.seats["A"])
    return world, {"auction:thread": {"seat_id": world.seats["A"].id}}
