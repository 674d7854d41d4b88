from tests.support.live import Live
from tests.sweep import MANAGER

ROUTES = {"console:console": MANAGER, "console:control": MANAGER}


def prepare(make_world, travel):
    world = make_world("firstenergy")
    world.secrets = ["Cut if supply is thin"]
    Live(world, travel, cut_criteria=world.secrets[0]).robots_bid()
    return world, {"console:control": {"name": "cut"}}
