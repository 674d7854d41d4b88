"""Whether a bid is legal. The form, the API, a backup bid, a robot and a replay all come through here."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, Decimal

from clearing.model import (
    CENT,
    EXIT_PRICE,
    MAX_PRICE,
    MAX_TRANCHES,
    Bid,
    Refusal,
    SealedOffer,
    Situation,
    State,
    Withdrawal,
)
from clearing.words import count, dollars, listed


def check_round(state: State, prices: Mapping[str, Decimal]) -> None:
    """Whether another clock round may be held at these prices."""
    number = state.round + 1
    if state.status != "open":
        raise Refusal("auction-closed", "The clock rounds are over, so there can be no other.", round=number)
    for product, previous in state.prices.items():
        if product in state.over_subscribed:
            if prices[product] >= previous:
                sentence = f"{product} was over-subscribed, so its price must fall below {dollars(previous)}."
                raise Refusal("going-price", sentence, product, round=number)
        elif prices[product] != previous:
            sentence = f"{product} was not over-subscribed, so its price must stay at {dollars(previous)}."
            raise Refusal("going-price", sentence, product, round=number)


def check_bid(situation: Situation, bid: Bid) -> None:
    """Raise the first broken rule. A bid that no scenario file could hold breaks `malformed`."""
    try:
        _check_shape(situation, bid)
        check_quantities(situation, bid.tranches)
        if situation.format == EXIT_PRICE:
            _check_withdrawals(situation, bid)
    except Refusal as refusal:
        refusal.round = situation.round
        raise


def check_quantities(situation: Situation, tranches: Mapping[str, int]) -> None:
    """The rules that need only the quantities, so a form can apply them before it asks for more."""
    eligibility = situation.position.eligibility
    if eligibility == 0:
        raise Refusal("no-eligibility", "You have no eligibility left, so you cannot bid.")
    denied = situation.position.held("switch")
    total, held = sum(tranches.values()), sum(denied.values())
    if total + held > eligibility:
        sentence = f"You bid {count(total)}{_with_denied(total, held)}, but your eligibility is {eligibility:,}."
        raise Refusal("over-eligibility", sentence)
    for product, target in situation.targets.items():
        total, held = tranches.get(product, 0), denied.get(product, 0)
        if total + held > target:
            sentence = f"You bid {count(total)} on {product}{_with_denied(total, held)}, but its target is {target:,}."
            raise Refusal("over-target", sentence, product)
    reductions, _ = situation.changes(tranches)
    for product in reductions:
        if product not in situation.fell:
            raise Refusal(
                "price-did-not-fall",
                f"The price of {product} did not fall, so you must bid at least the "
                f"{count(situation.standing(product))} that you hold there. You bid {tranches.get(product, 0):,}.",
                product,
            )


def default_bid(situation: Situation) -> Bid:
    """What is entered for a bidder that does not bid."""
    standing = situation.position.held("bid", "rollback")
    tranches = {product: 0 if product in situation.fell else standing.get(product, 0) for product in situation.targets}
    if situation.format != EXIT_PRICE:
        return Bid(tranches)
    withdraw = {
        product: Withdrawal(held, situation.previous_prices[product])
        for product, held in standing.items()
        if product in situation.fell
    }
    return Bid(tranches, withdraw)


def round_up(price: Decimal) -> Decimal:
    return price.quantize(CENT, ROUND_CEILING)


def is_cents(price: Decimal) -> bool:
    return _is_price(price) and price == round_up(price)


def check_sealed(dropped: int, ceiling: Decimal, offers: Sequence[SealedOffer]) -> tuple[SealedOffer, ...]:
    """The offers with their prices rounded up to the cent, if they are legal."""
    for offer in offers:
        _check_count(offer.tranches, None)
    if dropped == 0:
        sentence = "You dropped no tranches in the last clock round, so you have none to price."
        raise Refusal("sealed-quantity", sentence)
    total = sum(offer.tranches for offer in offers)
    if total != dropped:
        sentence = f"You must price exactly the {count(dropped)} that you dropped. You priced {total:,}."
        raise Refusal("sealed-quantity", sentence)
    for offer in offers:
        # The ceiling is whole cents, so rounding up cannot carry a price across either bound.
        if not (offer.price.is_finite() and 0 < offer.price <= ceiling):
            typed = f" You asked {dollars(offer.price)}." if _is_price(offer.price) else ""
            raise Refusal("sealed-price", f"A sealed price must be above $0.00 and at most {dollars(ceiling)}.{typed}")
    return tuple(SealedOffer(offer.tranches, round_up(offer.price)) for offer in offers)


def _with_denied(total: int, denied: int) -> str:
    return f", which makes {total + denied:,} with the {count(denied)} held as denied switches" if denied else ""


def _is_price(price: Decimal) -> bool:
    return price.is_finite() and price.copy_abs() <= MAX_PRICE and price.adjusted() > -100


def _check_count(tranches: int, product: str | None) -> None:
    if type(tranches) is not int or not 0 <= tranches <= MAX_TRANCHES:
        raise Refusal("malformed", f"Tranches must be a whole number from 0 to {MAX_TRANCHES:,}.", product)


def _check_shape(situation: Situation, bid: Bid) -> None:
    for product in (*bid.tranches, *bid.withdraw, *bid.priorities):
        if product not in situation.targets:
            raise Refusal("malformed", f"This auction has no product named {product}.")
    for product, tranches in bid.tranches.items():
        _check_count(tranches, product)
    for product, withdrawal in bid.withdraw.items():
        _check_count(withdrawal.tranches, product)
        if not is_cents(withdrawal.exit_price):
            raise Refusal("malformed", f"The exit price for {product} must be a price in whole cents.", product)
    if len(set(bid.priorities)) != len(bid.priorities):
        raise Refusal("priorities", "Your priorities name a product twice. Give each product one place.")


def _check_withdrawals(situation: Situation, bid: Bid) -> None:
    if situation.round == 1:
        if bid.withdraw:
            raise Refusal("withdrawal-mismatch", "Nothing can be withdrawn in round 1.", next(iter(bid.withdraw)))
        return
    reductions, increases = situation.changes(bid.tranches)
    for product, withdrawal in bid.withdraw.items():
        reduction = reductions.get(product, 0)
        if withdrawal.tranches == 0:
            sentence = f"The withdrawal from {product} is of 0 tranches. Withdraw at least 1, or leave it out."
            raise Refusal("withdrawal-mismatch", sentence, product)
        if withdrawal.tranches > reduction:
            sentence = f"You withdraw {count(withdrawal.tranches)} from {product}, but reduce it by {reduction:,}."
            raise Refusal("withdrawal-mismatch", sentence, product)
    withdrawn = sum(withdrawal.tranches for withdrawal in bid.withdraw.values())
    reduced, increased = sum(reductions.values()), sum(increases.values())
    switched, free = reduced - withdrawn, situation.position.free
    if not switched <= increased <= switched + free:
        least, most = max(0, reduced - increased), reduced - max(0, increased - free)
        due = count(least) if least == most else f"from {least:,} to {count(most)}"
        raise Refusal(
            "withdrawal-mismatch",
            f"You reduce by {count(reduced)} and increase by {increased:,}, so you must withdraw {due}. "
            f"You withdraw {withdrawn:,}.",
        )
    for product, withdrawal in bid.withdraw.items():
        going, previous = situation.prices[product], situation.previous_prices[product]
        if not going < withdrawal.exit_price <= previous:
            raise Refusal(
                "exit-price",
                f"The exit price for {product} must be above the going price of {dollars(going)} and at most the "
                f"previous price of {dollars(previous)}. You gave {dollars(withdrawal.exit_price)}.",
                product,
            )
    if switched > 0 and len(increases) > 1 and set(bid.priorities) != set(increases):
        sentence = f"You switch into {listed(increases)}, so rank exactly those products, the most wanted first."
        raise Refusal("priorities", sentence)
