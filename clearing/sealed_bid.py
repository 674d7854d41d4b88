"""The sealed-bid format: a request for proposals (RFP) in one sealed window, and perhaps a supplemental one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from clearing.checks import is_cents
from clearing.lottery import Group, Lottery, Queue
from clearing.model import MAX_PRICE, MAX_TRANCHES, Award, Bidder, Draw, Refusal
from clearing.words import count, dollars

PAY_AS_BID = "pay-as-bid"
UNIFORM = "uniform"
PRICINGS = (PAY_AS_BID, UNIFORM)


@dataclass(frozen=True, slots=True)
class RfpProduct:
    id: str
    target: int
    benchmark: Decimal | None = None  # The first window buys only below it.


@dataclass(frozen=True, slots=True)
class RfpSetup:
    seed: str = field(repr=False)  # secret until the close, so it stays out of logs
    products: tuple[RfpProduct, ...]
    bidders: tuple[Bidder, ...]
    pricing: str = PAY_AS_BID
    supplemental: bool = False


@dataclass(frozen=True, slots=True)
class RfpOffer:
    product: str
    tranches: int
    price: Decimal


Bids = Mapping[str, Sequence[RfpOffer]]  # by bidder


@dataclass(frozen=True, slots=True)
class RfpScenario:
    setup: RfpSetup
    windows: tuple[Bids, ...]


@dataclass(frozen=True, slots=True)
class RfpState:
    """The RFP after `window` windows. 0 is the start."""

    window: int
    status: str  # "open", "supplemental-window" or "closed"
    unfilled: Mapping[str, int]  # the tranches still open, for every product
    eligibility: Mapping[str, int]  # what each bidder has left
    awards: tuple[Award, ...] = ()  # of all windows so far


@dataclass(frozen=True, slots=True)
class RankedOffer:
    """One bidder's tranches on a product at one price, and what became of them."""

    product: str
    bidder: str
    price: Decimal
    tranches: int
    taken: int
    paid: Decimal | None  # None if nothing was taken
    missed_benchmark: bool


@dataclass(frozen=True, slots=True)
class RfpOutcome:
    state: RfpState
    offers: tuple[RankedOffer, ...]  # by product, price and bidder
    draws: tuple[Draw, ...]


class OfferRefusal(Refusal):
    """A refusal that points at what to correct: `line` counts the bidder's offers from 0, and `field` is one of an
    offer's. Both are None where no change to the offers would help."""

    line: int | None = None
    field: str | None = None

    def at(self, line: int, field: str) -> "OfferRefusal":
        self.line, self.field = line, field
        return self


def start(setup: RfpSetup) -> RfpState:
    if setup.pricing not in PRICINGS:
        raise ValueError(f"{setup.pricing} is not a way of pricing.")
    targets = {product.id: product.target for product in setup.products}
    eligibility = {bidder.id: bidder.eligibility for bidder in setup.bidders}
    if len(targets) != len(setup.products) or len(eligibility) != len(setup.bidders):
        raise ValueError("A product's or a bidder's id is repeated.")
    return RfpState(0, "open", targets, eligibility)


def check_offers(eligibility: int, unfilled: Mapping[str, int], offers: Sequence[RfpOffer]) -> None:
    """Raise the first rule that one bidder's offers break. It knows no benchmark, so it cannot reveal a secret one."""
    for line, offer in enumerate(offers):
        _check_shape(line, offer, unfilled)
    if eligibility == 0:
        raise OfferRefusal("no-eligibility", "You have no eligibility left, so you cannot bid.")
    lines = list(enumerate(offers))
    if (over := _first_beyond(lines, eligibility)) is not None:
        total = sum(offer.tranches for offer in offers)
        sentence = f"You offer {count(total)} in all, but your eligibility is {eligibility:,}."
        raise OfferRefusal("over-eligibility", sentence).at(over, "tranches")
    for product, wanted in unfilled.items():
        here = [(line, offer) for line, offer in lines if offer.product == product]
        if (over := _first_beyond(here, wanted)) is not None:
            total = sum(offer.tranches for _, offer in here)
            sentence = f"You offer {count(total)} on {product}, but this window buys at most {wanted:,}."
            raise OfferRefusal("over-target", sentence, product).at(over, "tranches")
    for line, offer in lines:
        if offer.price <= 0:
            sentence = f"A price must be above $0.00. You asked {dollars(offer.price)}."
            raise OfferRefusal("sealed-price", sentence, offer.product).at(line, "price")


def clear_window(setup: RfpSetup, state: RfpState, bids: Bids) -> RfpOutcome:
    """Check and calculate the window that follows `state`. A bidder that is not in `bids` offers nothing."""
    number = state.window + 1
    _check_window(setup, state, bids)
    lottery = Lottery(setup.seed, number)
    groups = _groups(setup, bids)
    ranked: list[RankedOffer] = []
    for product in setup.products:
        benchmark = product.benchmark if number == 1 else None
        ranked += _fill(groups[product.id], state.unfilled[product.id], benchmark, setup.pricing, lottery)
    won = [Award(each.product, each.bidder, each.paid, each.taken) for each in ranked if each.paid is not None]
    unfilled, eligibility = dict(state.unfilled), dict(state.eligibility)
    for award in won:
        unfilled[award.product] -= award.tranches
        eligibility[award.bidder] -= award.tranches
    again = number == 1 and setup.supplemental and any(unfilled.values())
    status = "supplemental-window" if again else "closed"
    after = RfpState(number, status, unfilled, eligibility, _merged(setup, [*state.awards, *won]))
    return RfpOutcome(after, tuple(ranked), lottery.draws())


def _check_shape(line: int, offer: RfpOffer, products: Mapping[str, int]) -> None:
    """An offer that no scenario file could hold breaks `malformed`."""
    if offer.product not in products:
        raise OfferRefusal("malformed", f"This auction has no product named {offer.product}.").at(line, "product")
    if type(offer.tranches) is not int or not 1 <= offer.tranches <= MAX_TRANCHES:
        sentence = f"Tranches must be a whole number from 1 to {MAX_TRANCHES:,}."
        raise OfferRefusal("malformed", sentence, offer.product).at(line, "tranches")
    if not is_cents(offer.price):
        sentence = f"A price must be in whole cents, and at most ${MAX_PRICE:,}."
        raise OfferRefusal("malformed", sentence, offer.product).at(line, "price")


def _first_beyond(lines: Iterable[tuple[int, RfpOffer]], limit: int) -> int | None:
    """The line at which the tranches add up to more than the limit."""
    for line, offer in lines:
        limit -= offer.tranches
        if limit < 0:
            return line
    return None


def _check_window(setup: RfpSetup, state: RfpState, bids: Bids) -> None:
    number = state.window + 1
    if strangers := bids.keys() - state.eligibility.keys():
        raise ValueError(f"{min(strangers)} is not a bidder in this auction.")
    if state.status == "closed":
        raise OfferRefusal("auction-closed", "The auction has closed, so there can be no other window.", round=number)
    for bidder in setup.bidders:
        if bidder.id in bids:
            try:
                check_offers(state.eligibility[bidder.id], state.unfilled, bids[bidder.id])
            except OfferRefusal as refusal:
                refusal.bidder, refusal.round = bidder.id, number
                raise


def _groups(setup: RfpSetup, bids: Bids) -> dict[str, list[Group]]:
    """By product. A bidder's offers at one price make one group, however it split them."""
    groups = defaultdict(list)
    for bidder in setup.bidders:
        offered: Counter[tuple[str, Decimal]] = Counter()
        for offer in bids.get(bidder.id, ()):
            offered[offer.product, offer.price] += offer.tranches
        for (product, price), tranches in offered.items():
            groups[product].append(Group(product, "sealed", bidder.id, price, tranches))
    return groups


def _fill(
    groups: Sequence[Group], wanted: int, benchmark: Decimal | None, pricing: str, lottery: Lottery
) -> list[RankedOffer]:
    in_order = sorted(groups, key=lambda group: group.price)
    ties: dict[Decimal, list[Group]] = defaultdict(list)
    for group in in_order:
        if benchmark is None or group.price < benchmark:
            ties[group.price].append(group)
    Queue(lottery, list(ties.values())).take(wanted)
    highest = max((group.price for group in groups if group.taken), default=None)
    return [
        RankedOffer(
            group.product,
            group.bidder,
            group.price,
            group.tranches,
            group.taken,
            paid=None if not group.taken else highest if pricing == UNIFORM else group.price,
            missed_benchmark=group.price not in ties,
        )
        for group in in_order
    ]


def _merged(setup: RfpSetup, awards: Iterable[Award]) -> tuple[Award, ...]:
    """One award for each product, bidder and price, in that order."""
    products = {product.id: index for index, product in enumerate(setup.products)}
    bidders = {bidder.id: index for index, bidder in enumerate(setup.bidders)}
    bought: Counter[tuple[str, str, Decimal]] = Counter()
    for award in awards:
        bought[award.product, award.bidder, award.price] += award.tranches
    merged = [Award(*key, tranches) for key, tranches in bought.items()]
    return tuple(sorted(merged, key=lambda award: (products[award.product], bidders[award.bidder], award.price)))
