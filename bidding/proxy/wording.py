"""A plan in sentences, from what its bidder has been told."""

from collections.abc import Mapping
from decimal import Decimal

from backbone.formatting import counted, money
from bidding.portal.selectors import Desk
from bidding.proxy.models import Steps
from bidding.state import opening_prices
from clearing import codec


def describe(steps: Steps, desk: Desk) -> list[str]:
    sentences = []
    for product, name in desk.names.items():
        total = 0
        for step in codec.sealed_from_json(steps.get(product, [])):
            total += step.tranches
            sentences.append(f"{name}: up to {counted(total, 'tranche')} at {money(step.price)} or more.")
    return sentences or ["No bid is made for you. If you do not bid, the usual default applies."]


def warnings(steps: Steps, desk: Desk) -> list[str]:
    """A slipped decimal point or a forgotten row would cost eligibility for good, with nobody there to see it."""
    found, covered, highest = [], 0, highest_prices(desk)
    for product, rows in steps.items():
        for step in codec.sealed_from_json(rows):
            if product in highest and step.price > highest[product]:
                found.append(
                    f"{desk.names[product]}: {money(step.price)} is above {money(highest[product])}, "
                    "and prices only fall."
                )
            else:
                covered += step.tranches
    if steps and covered < desk.position.eligibility:
        found.append(
            f"The plan can bid {counted(covered, 'tranche')}, and your eligibility is {desk.position.eligibility}. "
            "What it leaves unused is given up for good."
        )
    return found


def highest_prices(desk: Desk) -> Mapping[str, Decimal]:
    if desk.current and desk.current.round.is_sealed:
        return {}  # Sealed prices lie above the last going price.
    return desk.current.round.prices if desk.current else opening_prices(desk.auction)
