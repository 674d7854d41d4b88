from tests.sweep import ANYONE

ROUTES = {"manual:index": ANYONE, "manual:page": ANYONE}


def prepare(make_world, travel):
    return make_world(), {"manual:page": {"name": "suppliers/bidding"}}
