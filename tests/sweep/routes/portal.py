from bidding.portal.models import Draft
from tests.bidding.portal.support import Trader
from tests.support.live import Live
from tests.support.rulebooks import edited
from tests.sweep import BIDDERS
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

ROUTES = {
    **{f"portal:{name}": BIDDERS for name in ("floor", "questions", "extension", "recess", "history", "workbook")},
    "portal:schedule": BIDDERS,
    "portal:review": {"bidder"},
    "portal:confirmation": {"bidder"},
}


def prepare(make_world, travel):
    world = make_world(text=edited("firstenergy-2008", after_round=0))
    world.auction.products.update(reservation_price="87.65")
    live = Live(world, travel)
    live.bid("A", 30, 30, 30)
    rivals = live.bid("B", 30, 30, 30)
    live.next_round()
    trader = Trader(live)
    world.secrets = ["87.65"]
    review = trader.enter(30, 30, 30)
    check_post(world, "portal:review", "bidder", draft_id=Draft.objects.get().id)
    trader.confirm(review)
    check_post(world, "portal:questions", "bidder", trader.fields(29, 30, 30))
    check_post(world, "portal:extension", "bidder", {"round": live.round.id})
    with undone():
        live.bid("B", 30, 30, 30)
        live.reach("reporting")
        check_post(world, "portal:recess", "bidder", {"round": live.round.id})
    assert rivals.confirmation not in trader.get("portal:history").text
    return world, {
        "portal:review": {"draft_id": Draft.objects.get().id},
        "portal:confirmation": {"confirmation": live.round.bids.get().confirmation},
    }
