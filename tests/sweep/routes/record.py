from tests.support.live import Live
from tests.sweep import ANYONE, BIDDERS, OVERSEERS

ROUTES = {
    "commission:public-key": ANYONE,
    "commission:public-key-file": ANYONE,
    "commission:verifier": ANYONE,
    "commission:record": OVERSEERS,
    "commission:record-file": OVERSEERS,
    "commission:log": OVERSEERS,
    "commission:log-file": OVERSEERS,
    "commission:extract": BIDDERS,
    "commission:receipt": {"bidder"},
}


def prepare(make_world, travel):
    world = make_world()
    bid = Live(world, travel).bid("A", 1)
    return world, {"commission:receipt": {"confirmation": bid.confirmation}}
