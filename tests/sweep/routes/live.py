from tests.sweep import PARTICIPANTS

ROUTES = {"auction:pulse": PARTICIPANTS}


def prepare(make_world, travel):
    return make_world(), {}
