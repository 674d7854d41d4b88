"""Whether a bid is within a company's limits. A limit gives way to what the auction's rules force, and says so."""

from collections.abc import Mapping
from decimal import Decimal

from auction.models import Seat
from backbone.formatting import counted, figure, money
from bidding.authority.models import Mandate
from bidding.authority.proposals import Line, Proposal
from bidding.notices import local_stamp


def mandate_of(seat: Seat) -> Mandate | None:
    """It costs a company without one no query."""
    return Mandate.objects.select_related("set_by").filter(seat=seat).first() if seat.has_mandate else None


def amount(seat: Seat, quantity: Decimal | int) -> str:
    if seat.auction.commodity.has_eligibility:
        return counted(int(quantity), "tranche")
    return f"{figure(quantity, 1)} MW"


def breach(seat: Seat, mandate: Mandate, proposal: Proposal) -> str:
    """Every limit that it passes, and who set them. Empty if it passes none."""
    found = []
    if mandate.most is not None and proposal.quantity > max(mandate.most, proposal.least_quantity):
        total = amount(seat, proposal.quantity) + (f" with {proposal.includes}" if proposal.includes else "")
        found.append(f"It comes to {total}, and your company’s limit is {amount(seat, mandate.most)}.")
    found += [_below(mandate, line) for line in _too_cheap(mandate, proposal) if not line.is_forced]
    if not found:
        return ""
    who = f"{mandate.set_by} set the limits at {local_stamp(seat.auction, mandate.set_at)}."
    return " ".join([f"This {proposal.title} is past a limit.", *dict.fromkeys(found), who])


def overruled(seat: Seat, mandate: Mandate, proposal: Proposal) -> list[str]:
    """The limits that no legal bid can meet."""
    found = []
    if mandate.most is not None and proposal.least_quantity > mandate.most:
        found.append(
            f"No legal bid meets your company’s limit of {amount(seat, mandate.most)}: the auction’s rules hold you to "
            f"{amount(seat, proposal.least_quantity)}. The limit gives way that far."
        )
    forced = [line for line in _too_cheap(mandate, proposal) if line.is_forced]
    gives_way = "No legal bid avoids that, so the limit gives way."
    return [*found, *dict.fromkeys(f"{_below(mandate, line)} {gives_way}" for line in forced)]


def above_the_opening(mandate: Mandate, opening: Mapping[str, Decimal]) -> list[str]:
    """A clock only falls, so such a lowest price may be a slipped decimal point."""
    return [
        f"Check your lowest price for {product}, {money(lowest)}: the clock starts at "
        f"{money(opening[product])} or less."
        for product, lowest in mandate.lowest_prices.items()
        if product in opening and Decimal(lowest) > opening[product]
    ]


def _too_cheap(mandate: Mandate, proposal: Proposal) -> list[Line]:
    lowest = mandate.lowest_prices
    return [line for line in proposal.lines if line.quantity and line.price < Decimal(lowest.get(line.product, 0))]


def _below(mandate: Mandate, line: Line) -> str:
    return (
        f"{'The exit price ' if line.is_withdrawn else ''}{money(line.price)} for {line.product} is below your "
        f"company’s lowest price of {money(mandate.lowest_prices[line.product])}."
    )
