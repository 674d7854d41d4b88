"""A clock round's bid, as a company's limits and approvals see it."""

from typing import Any

from auction.models import Seat
from bidding import state
from bidding.authority.proposals import Line, Proposal
from bidding.models import Round
from clearing import checks, codec, explain


def proposal_of(round_: Round, seat: Seat, content: Any) -> Proposal:
    """`content` is a legal bid, as it is stored."""
    standing, slot, title = state.standing_before(round_, seat), str(round_.id), f"bid for {round_}"
    if round_.is_sealed:
        product, ceiling = next(iter(round_.prices)), state.sealed_ceiling(round_)
        offers = codec.sealed_from_json(content)
        lines = [Line(product, each.tranches, each.price, is_forced=each.price == ceiling) for each in offers]
        return Proposal(slot, title, lines, standing.dropped, standing.dropped)
    situation, bid = state.situation(seat.auction, round_, standing.position), codec.bid_from_json(content)
    least, lines = checks.default_bid(situation).tranches, []
    for product, price in situation.prices.items():
        tranches = bid.tranches.get(product, 0)
        lines.append(Line(product, tranches, price, is_forced=tranches <= least[product]))
        if leaving := bid.withdraw.get(product):
            is_highest = leaving.exit_price == situation.previous_prices[product]
            lines.append(Line(product, leaving.tranches, leaving.exit_price, is_withdrawn=True, is_forced=is_highest))
    denied, described = sum(standing.position.held("switch").values()), explain.describe_bid(situation, bid)
    return Proposal(
        slot,
        title,
        lines,
        quantity=sum(bid.tranches.values()) + denied,
        least_quantity=sum(least.values()) + denied,
        includes=f"{denied} held as denied switches" if denied else "",
        gives_up_eligibility=described.eligibility_given_up > 0,
        sentences=described.sentences,
    )
