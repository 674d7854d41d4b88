import json

from accounts.actors import Actor
from bidding.api import tokens
from tests.support.live import Live
from tests.support.rulebooks import edited
from tests.sweep import ANYONE, BIDDERS, SIGNED_IN, SUPPLIERS
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

ROUTES = {
    "api:reference": ANYONE,
    "api:schema": ANYONE,
    "api:tokens": SIGNED_IN,
    "api:revoke": {"bidder"},
    "api:auctions": SIGNED_IN,
    **{f"api:{name}": BIDDERS for name in ("state", "history", "messages", "review", "confirm", "extension", "recess")},
}
READS_ONLY = {"api:review"}


def prepare(make_world, travel):
    world = make_world(text=edited("firstenergy-2008", after_round=0))
    world.auction.products.update(reservation_price="87.65")
    live = Live(world, travel)
    live.bid("A", 30, 30, 30)
    live.bid("B", 30, 30, 30)
    live.next_round()
    secrets = {persona: tokens.issue(actor=Actor(getattr(world, persona)), name="Sweep") for persona in SUPPLIERS}
    world.headers = {persona: {"Authorization": f"Bearer {secret}"} for persona, secret in secrets.items()}
    world.secrets = ["87.65", *secrets.values()]
    this_round = json.dumps({"round_id": str(live.round.id)})
    check_post(world, "api:messages", "bidder", json.dumps({"body": "A question"}))
    check_post(world, "api:confirm", "bidder", json.dumps({"review": live.review("A", 30, 30, 30).token}))
    check_post(world, "api:extension", "bidder", this_round)
    with undone():
        live.bid("A", 30, 30, 30)
        live.bid("B", 30, 30, 30)
        live.reach("reporting")
        check_post(world, "api:recess", "bidder", this_round)
    return world, {"api:revoke": {"token_id": world.bidder.api_tokens.get().id}}
