"""A bidder's own bid and results in plain words. Nothing here sees a rival."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from clearing.checks import default_bid, round_up
from clearing.model import EXIT_PRICE, ROLLBACK, Bid, Event, Hold, SealedOffer, Situation
from clearing.words import count, dollars, listed


@dataclass(frozen=True, slots=True)
class Split:
    """The bidder must say how much of each reduction is withdrawn. The rest is switched."""

    least: int  # tranches withdrawn, over all products
    most: int
    bounds: Mapping[str, tuple[int, int]]  # the least and most for each reduced product


@dataclass(frozen=True, slots=True)
class Needs:
    """What a bid needs beyond its quantities. Every withdrawal, forced or chosen, needs an exit price."""

    withdrawals: Mapping[str, int] = field(default_factory=dict)  # where the quantities leave no choice
    split: Split | None = None
    priorities: tuple[str, ...] = ()  # the products to rank

    def __bool__(self) -> bool:
        return bool(self.withdrawals or self.split or self.priorities)


@dataclass(frozen=True, slots=True)
class Review:
    sentences: tuple[str, ...]
    eligibility_given_up: int
    eligibility_after: int


def needs(situation: Situation, tranches: Mapping[str, int]) -> Needs:
    """What else to ask for, given quantities that pass `checks.check_quantities`."""
    reductions, increases = situation.changes(tranches)
    if situation.format != EXIT_PRICE or not reductions:
        return Needs()
    reduced, increased = sum(reductions.values()), sum(increases.values())
    least = max(0, reduced - increased)
    most = max(least, reduced - max(0, increased - situation.position.free))
    priorities = tuple(increases) if len(increases) > 1 else ()
    bounds = {product: (max(0, least - (reduced - n)), min(n, most)) for product, n in reductions.items()}
    if all(low == high for low, high in bounds.values()):
        return Needs({product: low for product, (low, _) in bounds.items() if low}, None, priorities)
    return Needs({}, Split(least, most, bounds), priorities)


def describe_bid(situation: Situation, bid: Bid) -> Review:
    """What a legal bid does, if none of it is denied or rolled back."""
    position = situation.position
    after = min(position.eligibility, sum(bid.tranches.values()) + sum(position.held("switch").values()))
    given_up = position.eligibility - after
    sentences = [*_quantities(situation, bid), *_moves(situation, bid)]
    if given_up:
        rolled_back = situation.format == ROLLBACK and situation.changes(bid.tranches)[0]
        unless = ", except for any that are rolled back" if rolled_back else ""
        sentences.append(
            f"You give up {count(given_up)} of eligibility for good{unless}. "
            f"Your eligibility falls from {position.eligibility:,} to {after:,}."
        )
    else:
        sentences.append(f"You keep your eligibility of {count(after)}.")
    if after == 0:
        sentences.append("With no eligibility you cannot bid in a later clock round.")
    return Review(tuple(sentences), given_up, after)


def beyond_the_figures(sentences: Iterable[str]) -> list[str]:
    """Those of a review's sentences that say more than a table of the bid's tranches and prices does."""
    return [each for each in sentences if not _ONLY_FIGURES.fullmatch(each)]


def describe_default(situation: Situation) -> tuple[str, ...]:
    if situation.position.eligibility == 0:
        return ("You have no eligibility, so no bid is due from you.",)
    opening = "If you confirm no bid in this round, this default bid is entered for you."
    bid = default_bid(situation)
    sentences = (opening, *describe_bid(situation, bid).sentences)
    if bid.withdraw or situation.position.held("withdrawal", "switch"):
        return (*sentences, "In a tie at one price, bidders that did bid are kept before you.")
    return sentences


def describe_sealed(offers: Sequence[SealedOffer]) -> tuple[str, ...]:
    """Legal offers as they were typed, showing any rounding."""
    sentences = []
    for offer in offers:
        price = round_up(offer.price)
        rounding = "" if price == offer.price else f" (your {dollars(offer.price)}, rounded up to the cent)"
        sentences.append(f"You offer {count(offer.tranches)} at {dollars(price)}{rounding}.")
    return (*sentences, "The lowest prices fill the shortfall, and each tranche that wins is paid its own price.")


def doubt_sealed(offers: Sequence[SealedOffer], ceiling: Decimal) -> list[str]:
    """A slipped decimal point would win, and be paid as typed."""
    return [
        f"Check {dollars(offer.price)}: it is under half of the highest price allowed, {dollars(ceiling)}. "
        "If it wins, that is all that you are paid."
        for offer in offers
        if 2 * offer.price < ceiling
    ]


_ONLY_FIGURES = re.compile(r"You (bid [\d,]+ tranches? on \S+|offer [\d,]+ tranches?) at \$[\d,.]+(, as before)?\.")
_EVENTS = {
    "default-bid": "You confirmed no bid, so the default bid was entered for you.",
    "default-sealed-bid": "You confirmed no sealed bid, so the {tranches} that you dropped went in at {price}.",
    "withdrawal-retained": (
        "{product} would have been short, so we retained {tranches} that you withdrew, at your exit price of {price}."
    ),
    "withdrawal-released": "{product} no longer needs {tranches} retained from you at {price}: you are released.",
    "switch-denied": (
        "{product} would have been short, so your switch of {tranches} out of it was denied, and is held at {price}."
    ),
    "switch-outbid": (
        "{product} no longer needs your denied switch of {tranches} at {price}, which is outbid. "
        "It becomes free eligibility: bid it on any product in the next round, or lose it."
    ),
    "switches-merged": (
        "You raised your bid on {product}, so your denied switch of {tranches} there is now bid at {price} too."
    ),
    "increase-undone": (
        "Your increase on {product} was reduced by {tranches}, because the switch behind it was held back."
    ),
    "rolled-back": "{product} would have been short, so your reduction was rolled back by {tranches}, at {price}.",
    "rollback-displaced": (
        "{product} no longer needs {tranches} rolled back at {price}. "
        "That becomes free eligibility: bid it on any product in the next round, or lose it."
    ),
    "eligibility-given-up": "You gave up {tranches} of eligibility.",
    "free-eligibility-lapsed": "You lost {tranches} of free eligibility that you did not bid.",
    "trimmed-by-cut": (
        "The volume was reduced, so your eligibility was trimmed by {tranches} to the sum of the targets."
    ),
}
EVENT_KINDS = tuple(_EVENTS)

_HOLDS = {
    "bid": "You bid {tranches} on {product} at the going price of {price}.",
    "withdrawal": (
        "{product} needs {tranches} that you withdrew, retained at your exit price of {price}. "
        "That binds you until others replace it, and gives you no eligibility."
    ),
    "switch": (
        "{product} needs {tranches} that you asked to switch out, held at {price}. "
        "That binds you until it is outbid, and counts toward your eligibility."
    ),
    "rollback": (
        "{product} needs {tranches} that you asked to take off, rolled back at {price}. "
        "That binds you until it is displaced, and is part of any later bid there."
    ),
}


def describe_event(event: Event) -> str:
    price = "" if event.price is None else dollars(event.price)
    return _EVENTS[event.kind].format(product=event.product, tranches=count(event.tranches), price=price)


def describe_hold(hold: Hold) -> str:
    return _HOLDS[hold.kind].format(product=hold.product, tranches=count(hold.tranches), price=dollars(hold.price))


def _quantities(situation: Situation, bid: Bid) -> Iterator[str]:
    rolled_back = situation.position.held("rollback")
    for product in situation.targets:
        tranches, standing = bid.tranches.get(product, 0), situation.standing(product)
        if tranches or standing:
            change = "" if situation.round == 1 else _change(tranches, standing)
            price = dollars(situation.prices[product])
            if held := rolled_back.get(product):
                parts = f"{tranches - held:,} at {price}, and {held:,} rolled back at a higher price"
                yield f"You bid {count(tranches)} on {product}{change}: {parts}."
            else:
                yield f"You bid {count(tranches)} on {product} at {price}{change}."
    if not any(bid.tranches.values()) and not situation.position.held("bid"):
        yield "You bid no tranches."


def _change(tranches: int, standing: int) -> str:
    if tranches == standing:
        return ", as before"
    return f", {'up' if tranches > standing else 'down'} from {standing:,}"


def _moves(situation: Situation, bid: Bid) -> Iterator[str]:
    reductions, increases = situation.changes(bid.tranches)
    increased, free = sum(increases.values()), situation.position.free
    if situation.format == EXIT_PRICE:
        yield from _withdrawals_and_switches(situation, bid)
        free_used = increased - sum(reductions.values()) + sum(w.tranches for w in bid.withdraw.values())
    else:
        free_used = min(increased, free)
        for product in reductions:
            previous = dollars(situation.previous_prices[product])
            if situation.format == ROLLBACK:
                yield f"If {product} would be left short, your reduction can be rolled back at {previous}."
            else:
                yield (
                    f"If {product} is left short, you can still win what you drop: at {previous}, "
                    "or at a price of your own if there is a sealed round."
                )
        if reductions and increased > free:
            yield (
                f"You switch {count(increased - free)} into {listed(increases)}. "
                "Each switched tranche that is rolled back undoes one tranche of the increase."
            )
    if free:
        lapse = " The rest lapses." if free_used < free else ""
        yield f"You use {free_used:,} of your {count(free)} of free eligibility.{lapse}"


def _withdrawals_and_switches(situation: Situation, bid: Bid) -> Iterator[str]:
    reductions, increases = situation.changes(bid.tranches)
    any_switch = False
    for product, switched in reductions.items():
        if withdrawal := bid.withdraw.get(product):
            switched -= withdrawal.tranches
            yield (
                f"You withdraw {count(withdrawal.tranches)} from {product} at an exit price of "
                f"{dollars(withdrawal.exit_price)}. If {product} would be left short, you can be held to that price."
            )
        if switched:
            any_switch = True
            yield (
                f"You switch {count(switched)} from {product} to {listed(increases)}. If {product} would be left "
                f"short, the switch can be denied and held at {dollars(situation.previous_prices[product])}."
            )
    if any_switch and len(increases) > 1:
        yield f"Your priorities are {', then '.join(bid.priorities)}. A denied switch undoes the last of them first."
    for product, denied in situation.position.held("switch").items():
        if product in increases:
            yield (
                f"You raise your bid on {product}, so your denied switch of {count(denied)} there is also bid at "
                f"the going price of {dollars(situation.prices[product])}, and loses its higher price."
            )
        else:
            yield f"Your denied switch of {count(denied)} on {product} comes on top of this bid."
