from bidding.portal.models import Draft
from tests.bidding.portal.support import Trader
from tests.support.live import Live
from tests.sweep import BIDDERS

ROUTES = {
    **{f"portal:{name}": BIDDERS for name in ("floor", "questions", "extension", "recess", "history", "workbook")},
    "portal:schedule": BIDDERS,
    "portal:review": {"bidder"},
    "portal:confirmation": {"bidder"},
}


def prepare(make_world, travel):
    world = make_world()
    world.auction.products.update(reservation_price="87.65")
    live = Live(world, travel)
    live.bid("A", 30, 30, 30)
    rivals = live.bid("B", 30, 30, 30)
    live.next_round()
    trader = Trader(live)
    trader.bid(30, 30, 30)
    world.secrets = ["87.65"]
    assert rivals.confirmation not in trader.get("portal:history").text
    return world, {
        "portal:review": {"draft_id": Draft.objects.get().id},
        "portal:confirmation": {"confirmation": live.round.bids.get().confirmation},
    }
