from decimal import Decimal

from accounts.actors import Actor
from bidding.api import tokens
from bidding.authority.services import set_mandate
from tests.support.live import Live
from tests.sweep import BIDDERS, SUPPLIERS

ROUTES = {
    **{f"compliance:{name}": BIDDERS for name in ("pack", "sizes", "authority", "state-csv", "history-csv")},
    "compliance:receipt": {"bidder"},
}


def prepare(make_world, travel):
    world = make_world()
    live = Live(world, travel)
    bid = live.bid("A", 30, 30, 30)
    secrets = {each: tokens.issue(actor=Actor(getattr(world, each)), name="Sweep") for each in SUPPLIERS}
    world.headers = {persona: {"Authorization": f"Bearer {secret}"} for persona, secret in secrets.items()}
    set_mandate(actor=live.actor("A"), seat=world.seats["A"], lowest_prices={"17-month": Decimal("61.27")})
    return world, {"compliance:receipt": {"confirmation": bid.confirmation}}
