from accounts.actors import Actor
from bidding.services import bids, timing
from clearing.model import Bid
from tests.support.live import Live
from tests.sweep import BIDDERS, MANAGER
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

BACKUP = ("backup", "backup-caller", "backup-questions", "backup-bid", "backup-pause", "backup-confirmation")
ROUTES = {f"console:{name}": MANAGER for name in ("console", "control", *BACKUP)}
ROUTES["console:backup-form"] = MANAGER | BIDDERS
READS_ONLY = {"console:backup-questions"}


def prepare(make_world, travel):
    world = make_world("aep-ohio")
    world.secrets = ["Reduce if supply is thin"]
    check_post(world, "console:control", "manager", name="cancel")
    live = Live(world, travel, cut_criteria=world.secrets[0])
    actor, seat = Actor(world.manager, via="backup"), world.seats["A"]
    offer = Bid({live.products[0]: 1})
    review = bids.review(actor=actor, seat=seat, round_id=live.round.id, offer=offer, caller=world.bidder)
    confirmed = bids.confirm(actor=actor, seat=seat, token=review.token)
    call = {"seat_id": seat.id, "caller_id": world.bidder.id}
    check_controls(live)
    check_post(world, "console:backup-bid", "manager", {f"tranches-{live.products[0]}": 2}, **call)
    return world, {
        "console:control": {"name": "cut"},
        "console:backup-caller": {"seat_id": seat.id},
        "console:backup-questions": {"seat_id": seat.id},
        "console:backup-bid": call,
        "console:backup-pause": {**call, "kind": "extension"},
        "console:backup-confirmation": {"confirmation": confirmed.confirmation},
    }


def check_controls(live):
    """One route serves them all, so each kind of form is tried: with a choice, with fields by product, and paused."""
    world = live.world
    for name, values in {"time-out": {}, "hold": {}, "remove": {}, "cut": {f"target-{live.products[0]}": 1}}.items():
        check_post(world, "console:control", "manager", values, name=name)
    with undone():
        timing.call_time_out(actor=Actor(world.manager), auction=world.auction, reason="A fault", expected_minutes=5)
        check_post(world, "console:control", "manager", name="resume")
