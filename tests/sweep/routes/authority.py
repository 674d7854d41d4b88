from tests.bidding.authority.support import Firm
from tests.support.live import Live
from tests.sweep import BIDDERS
from tests.sweep.posting import check_post

ROUTES = {
    "accounts:access": {"bidder"},
    "authority:desk": BIDDERS,
    "authority:limits": BIDDERS,
    "authority:waiting": {"bidder"},
    "authority:dismiss": BIDDERS,
}


def prepare(make_world, travel):
    world = make_world()
    live, firm = Live(world, travel), Firm(world)
    live.bid("A", 30, 30, 30)
    replacing = firm.bid(live, firm.trader, 29, 30, 30)
    firm.limit(most=100, approval="every")
    waiting = firm.held(lambda: firm.bid(live, firm.trader, 28, 30, 30))
    check_post(world, "accounts:access", "bidder", {"access": "viewer"}, person_id=firm.trader.id)
    check_post(world, "authority:waiting", "bidder", {"step": "approve"}, waiting_id=waiting.id)
    check_post(world, "authority:dismiss", "bidder", {"warning": replacing.id})
    return world, {
        "accounts:access": {"person_id": firm.trader.id},
        "authority:waiting": {"waiting_id": waiting.id},
    }
