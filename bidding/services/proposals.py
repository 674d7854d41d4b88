"""A clock round's bid, as a company's limits and approvals see it."""

from typing import Any

from auction.models import Seat
from bidding import stakes, state
from bidding.authority.proposals import Line, Proposal
from bidding.models import Round
from clearing import checks, codec, explain


def proposal_of(round_: Round, seat: Seat, content: Any) -> Proposal:
    """`content` is a legal bid, as it is stored."""
    situation = state.situation(seat.auction, round_, state.standing_before(round_, seat).position)
    slot, title, at_stake = str(round_.id), f"bid for {round_}", stakes.of_stored_bid(situation, content)
    quantity, includes = stakes.total(at_stake), stakes.beside_the_bid(at_stake)
    valued = [(stake.product, stake.tranches, stake.price) for stake in at_stake]
    if round_.is_sealed:
        product, ceiling = next(iter(round_.prices)), state.sealed_ceiling(round_)
        offers = codec.sealed_from_json(content)
        lines = [Line(product, each.tranches, each.price, is_forced=each.price == ceiling) for each in offers]
        return Proposal(slot, title, lines, quantity, quantity, includes, valued=valued)
    bid, least, lines = codec.bid_from_json(content), checks.default_bid(situation).tranches, []
    for product, price in situation.prices.items():
        tranches = bid.tranches.get(product, 0)
        lines.append(Line(product, tranches, price, is_forced=tranches <= least[product]))
        if leaving := bid.withdraw.get(product):
            is_highest = leaving.exit_price == situation.previous_prices[product]
            lines.append(Line(product, leaving.tranches, leaving.exit_price, is_withdrawn=True, is_forced=is_highest))
    described = explain.describe_bid(situation, bid)
    return Proposal(
        slot,
        title,
        lines,
        quantity,
        least_quantity=stakes.total(stakes.of_clock_bid(situation, least)),
        includes=includes,
        gives_up_eligibility=described.eligibility_given_up > 0,
        sentences=described.sentences,
        valued=valued,
    )
