from tests.sweep import ANYONE, MANAGER

ROUTES = {
    "operations:health": ANYONE,
    "operations:ready": ANYONE,
    "operations:metrics": set(),  # No role opens it: only its own token does.
    "operations:preflight": MANAGER,
    "operations:undelivered-mail": MANAGER,
}


def prepare(make_world, travel):
    return make_world(), {}
