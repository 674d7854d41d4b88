from tests.support.live import Live
from tests.sweep import OVERSEERS

PAGES = ("dashboard", "rounds", "round", "bids", "competition", "interventions", "award")
ROUTES = {f"commission:{page}": OVERSEERS for page in PAGES} | {"commission:utility": {"utility"}}


def prepare(make_world, travel):
    live = Live(make_world(), travel)
    live.bid("A", 5)
    live.bid("B", 5)
    live.next_round()
    return live.world, {
        "commission:round": {"round_id": live.round.id},
        "commission:award": {"award_id": live.auction.awards.first().id},
    }
