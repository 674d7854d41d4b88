from bidding.rehearsal import services
from tests.support.rulebooks import edited
from tests.sweep import BIDDERS

ROUTES = {
    "rehearsal:index": BIDDERS,
    "rehearsal:play": {"bidder"},
    "rehearsal:questions": {"bidder"},
    "proxy:plan": BIDDERS,
}
READS_ONLY = {"rehearsal:questions"}


def prepare(make_world, travel):
    world = make_world(text=edited("aep-ohio", proxy_bids="true"))
    own = {"practice_id": services.start(seat=world.seats["A"]).id}
    return world, {"rehearsal:play": own, "rehearsal:questions": own}
