"""What a clock bid leaves its bidder bound to supply: its own tranches, and those that earlier rounds kept back.

What the bid itself takes off is no part of that. It may be retained, but no bid could avoid that, so a limit that
counted it could never bring a company's total down. static/js/desk/form.js does the same as a bid is typed.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from backbone.formatting import counted
from clearing import codec
from clearing.model import Hold, Position, Situation


class Stake(NamedTuple):
    product: str
    tranches: int  # With the three below.
    price: Decimal
    denied: int = 0
    retained: int = 0
    won: int = 0  # In the clock rounds before a sealed round.


def of_clock_bid(situation: Situation, tranches: Mapping[str, int]) -> list[Stake]:
    """One for each product. All its winners are paid the highest price held on it, so that is the price."""
    stakes = []
    for product, going in situation.prices.items():
        bid, denied, retained = tranches.get(product, 0), situation.denied(product), 0
        prices = [going, *(hold.price for hold in holds_on(situation.position, product, "rollback"))]
        if bid <= situation.standing(product):  # A raise takes the denied switches to the going price.
            prices += [hold.price for hold in holds_on(situation.position, product, "switch")]
        for hold in holds_on(situation.position, product, "withdrawal"):
            # Nobody wins more than the target, and the dearest are released first.
            if staying := max(0, min(hold.tranches, situation.targets[product] - bid - denied - retained)):
                retained += staying
                prices.append(hold.price)
        stakes.append(Stake(product, bid + denied + retained, max(prices), denied, retained))
    return stakes


def of_stored_bid(situation: Situation, content: Any) -> list[Stake]:
    """In the sealed round each tranche is paid its own price."""
    if not isinstance(content, list):
        return of_clock_bid(situation, content["tranches"])
    won = [Stake(hold.product, hold.tranches, hold.price, won=hold.tranches) for hold in situation.position.holds]
    product = next(iter(situation.prices))
    return [*won, *(Stake(product, offer.tranches, offer.price) for offer in codec.sealed_from_json(content))]


def holds_on(position: Position, product: str, kind: str) -> list[Hold]:
    """Lowest price first."""
    return [hold for hold in position.holds if (hold.product, hold.kind) == (product, kind)]


def total(stakes: Sequence[Stake]) -> int:
    return sum(stake.tranches for stake in stakes)


def beside_the_bid(stakes: Sequence[Stake]) -> str:
    """Such as "2 tranches retained from withdrawals". Empty if the bid is all that binds."""
    parts = {
        "retained from withdrawals": sum(stake.retained for stake in stakes),
        "held as denied switches": sum(stake.denied for stake in stakes),
        "won in the clock rounds": sum(stake.won for stake in stakes),
    }
    return " and ".join(f"{counted(tranches, 'tranche')} {words}" for words, tranches in parts.items() if tranches)
