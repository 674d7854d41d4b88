from accounts.actors import Actor
from bidding.api import tokens
from tests.support.live import Live
from tests.sweep import ANYONE, BIDDERS, SIGNED_IN, SUPPLIERS

ROUTES = {
    "api:reference": ANYONE,
    "api:schema": ANYONE,
    "api:tokens": SIGNED_IN,
    "api:revoke": {"bidder"},
    "api:auctions": SIGNED_IN,
    **{f"api:{name}": BIDDERS for name in ("state", "history", "messages", "review", "confirm", "extension", "recess")},
}


def prepare(make_world, travel):
    world = make_world()
    world.auction.products.update(reservation_price="87.65")
    live = Live(world, travel)
    live.bid("A", 30, 30, 30)
    live.bid("B", 30, 30, 30)
    live.next_round()
    secrets = {persona: tokens.issue(actor=Actor(getattr(world, persona)), name="Sweep") for persona in SUPPLIERS}
    world.headers = {persona: {"Authorization": f"Bearer {secret}"} for persona, secret in secrets.items()}
    world.secrets = ["87.65", *secrets.values()]
    return world, {"api:revoke": {"token_id": world.bidder.api_tokens.get().id}}
