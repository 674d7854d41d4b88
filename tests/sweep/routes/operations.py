from backbone import clock
from backbone.models import UndeliveredMail
from tests.sweep import ANYONE, MANAGER

ROUTES = {
    "operations:health": ANYONE,
    "operations:ready": ANYONE,
    "operations:metrics": set(),  # No role opens it: only its own token does.
    "operations:preflight": MANAGER,
    "operations:undelivered-mail": MANAGER,
}


def prepare(make_world, travel):
    world = make_world()
    mail = {"to": world.bidder.email, "subject": "A notice", "body": "Its text", "headers": {}}
    UndeliveredMail.objects.create(**mail, cause="Refused", is_address_fault=False, failed_at=clock.now())
    return world, {}
