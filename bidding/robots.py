"""Robot bidders. They have private costs, and go through review and confirm as people do."""

import random

from accounts.actors import Actor
from auction.models import Seat
from bidding import state
from bidding.models import Bid, Round
from bidding.services import bids
from clearing import robots


def costs_of(seat: Seat, seed: str) -> robots.Costs:
    prices = {p.code: p.starting_price for p in seat.auction.products.all() if p.starting_price}
    return robots.draw_costs(random.Random(f"{seed}\n{seat.code}"), prices, seat.initial_eligibility)


def offer_of(round_: Round, seat: Seat, costs: robots.Costs) -> bids.Offer:
    standing = state.standing_before(round_, seat)
    if round_.is_sealed:
        kept = sum(standing.position.held("bid").values())
        return robots.robot_sealed(standing.dropped, kept, state.sealed_ceiling(round_), costs)
    return robots.robot_bid(state.situation(seat.auction, round_, standing.position), costs)


def play(*, actor: Actor, round_: Round, seat: Seat, seed: str) -> Bid:
    """`seed` decides the robot's costs. It has nothing to do with the lottery's."""
    review = bids.review(actor=actor, seat=seat, round_id=round_.id, offer=offer_of(round_, seat, costs_of(seat, seed)))
    return bids.confirm(actor=actor, seat=seat, token=review.token)
