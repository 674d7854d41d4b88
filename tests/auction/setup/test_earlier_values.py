from auction.services import products, terms
from tests.bidding.console.support import Desk, text
from tests.support.rulebooks import edited


def test_officials_see_what_a_change_replaced(make_world):
    world = make_world("aep-ohio", eligibility=())
    by = {"actor": world.actor, "auction": world.auction, "reason": "A slip"}
    products.change_product(**by, product=world.auction.products.get(), target=30)
    terms.replace_rulebook(**by, text=edited("aep-ohio", view_rounds_after_exit="3"))
    desk = Desk(world, world.commission)
    changes, _, earlier = text(desk.get("auction:changes")).partition("The rulebook until")
    assert "target from 25 to 30" in changes and "view_rounds_after_exit = 2" in earlier
    assert "view_rounds_after_exit" not in changes + text(desk.get("commission:interventions"))
