from tests.sweep import ANYONE

ROUTES = {"public:home": ANYONE}


def prepare(make_world, travel):
    return make_world(), {}
