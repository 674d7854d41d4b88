"""The rulebook's criteria for a result, each with its figures, in a fixed number of queries."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_UP, Decimal
from enum import StrEnum
from functools import cached_property

from applications.selectors.indicative import signed_offers
from auction.formats import CLOCK
from auction.models import Auction, Product, Seat
from auction.procedure import Supply
from backbone.formatting import counted, figure, money
from reporting.commission.rules import rules_of
from reporting.commission.selectors import findings_of

TENTH = Decimal("0.1")


class State(StrEnum):
    MET = "Met"
    NOT_MET = "Not met"
    OPEN = "Not yet known"
    JUDGEMENT = "For the commission"


@dataclass(frozen=True)
class Check:
    criterion: str
    state: State
    evidence: list[str]
    source: str

    @property
    def tone(self) -> str:
        return {State.MET: "good", State.NOT_MET: "bad", State.JUDGEMENT: "warn"}.get(self.state, "")


Outcome = tuple[str, State, list[str]]


class Evidence:
    """Each fact is read once, and only if a criterion asks for it."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.step = auction.procedure.step
        self.first_step = f"{self.step.capitalize()} 1"

    @cached_property
    def products(self) -> list[Product]:
        return list(self.auction.products.all())

    @cached_property
    def seats(self) -> list[Seat]:
        return list(self.auction.seats.all())

    @property
    def target(self) -> int:
        return sum(product.target for product in self.products)

    @cached_property
    def signed_offers(self) -> dict[Seat, int]:
        """Each bidder's last indicative offer at the maximum starting price."""
        return signed_offers(self.auction)

    @property
    def offered(self) -> list[int]:
        return [self.signed_offers.get(seat, seat.initial_eligibility) for seat in self.seats]

    @property
    def offer_notes(self) -> list[str]:
        unsigned = len(self.seats) - len(self.signed_offers)
        note = f"Initial eligibility stands in for the offer of {counted(unsigned, 'bidder')} registered without one."
        return [note] if unsigned else []

    @cached_property
    def supply(self) -> Sequence[Supply]:
        return self.auction.procedure.supply(self.auction)

    @cached_property
    def first_bids(self) -> Mapping[str, Mapping[str, int]]:
        return self.auction.procedure.first_bids(self.auction)

    def load_bid_on(self, seats: list[Seat]) -> int:
        """In the first step. Tranches beyond a product's target cover no more of the load."""
        bids = [self.first_bids.get(seat.code, {}) for seat in seats]
        return sum(min(product.target, sum(bid.get(product.code, 0) for bid in bids)) for product in self.products)


def checks(auction: Auction) -> list[Check]:
    evidence = Evidence(auction)
    return [Check(*TESTS[each.test](evidence, each.limit), each.source) for each in rules_of(auction).all_criteria]


def _offers_oversubscribed(seen: Evidence, _: int) -> Outcome:
    total = sum(seen.offered)
    state = _verdict(total > seen.target, settled=bool(seen.auction.opened_at))
    at = " at the maximum starting price" if seen.auction.uses(CLOCK) else ""
    line = f"{counted(total, 'tranche')} offered{at}, for a target of {seen.target:,}."
    return "The indicative offers exceed the target", state, [line, *seen.offer_notes]


def _offerors(seen: Evidence, least: int) -> Outcome:
    count = sum(tranches > 0 for tranches in seen.offered)
    state = _verdict(count >= least, settled=bool(seen.auction.opened_at))
    lines = [f"{counted(count, 'bidder')} made one.", *seen.offer_notes]
    return f"{least} or more bidders made an indicative offer", state, lines


def _products_oversubscribed(seen: Evidence, _: int) -> Outcome:
    criterion = "Every product drew more bids than its target"
    if not seen.supply:
        return criterion, State.OPEN, [f"{seen.first_step} is not calculated yet."]
    lines, met = [], True
    for product in seen.products:
        rounds = [(number, bid[product.code], targets[product.code]) for number, bid, targets in seen.supply]
        number, most, target = max(rounds, key=lambda each: each[1] - each[2])
        met &= most > target
        lines.append(f"{product}: {most:,} bid for a target of {target:,} in {seen.step} {number}, its best.")
    return criterion, _verdict(met, settled=met or bool(seen.auction.closed_at)), lines


def _bidders(seen: Evidence, least: int) -> Outcome:
    count = len(seen.first_bids)
    line = f"{count:,} of {counted(len(seen.seats), 'registered bidder')} bid at least one tranche in {seen.step} 1."
    return f"There were {least} or more bidders", _verdict(count >= least, settled=bool(seen.supply)), [line]


def _largest_winner(seen: Evidence, percent: int) -> Outcome:
    criterion = f"No bidder won more than {percent}% of the opening target"
    if not seen.auction.closed_at:
        most = max((seat.initial_eligibility for seat in seen.seats), default=0)
        return criterion, State.OPEN, [f"The largest initial eligibility is {_share(most, seen.target, ROUND_UP)}."]
    won: Counter[object] = Counter()
    for seat_id, tranches in seen.auction.awards.values_list("seat_id", "tranches"):
        won[seat_id] += tranches
    most = max(won.values(), default=0)
    state = _verdict(100 * most <= percent * seen.target, settled=True)
    return criterion, state, [f"The largest winner has {_share(most, seen.target, ROUND_UP)}."]


def _outside_supply(seen: Evidence, percent: int) -> Outcome:
    criterion = f"Others than the utility bid on at least {percent}% of the load"
    if not seen.supply:
        return criterion, State.OPEN, [f"{seen.first_step} is not calculated yet."]
    if all(seat.is_utility is not None for seat in seen.seats):
        covered = seen.load_bid_on([seat for seat in seen.seats if not seat.is_utility])
        own = counted(sum(bool(seat.is_utility) for seat in seen.seats), "bidder")
        lines = [
            f"In {seen.step} 1 they bid on {_share(covered, seen.target, ROUND_DOWN)}.",
            f"The manager flagged {own} as the utility's own.",
        ]
        return criterion, _verdict(100 * covered >= percent * seen.target, settled=True), lines
    totals = [sum(bid.values()) for bid in seen.first_bids.values()]
    total, largest = sum(totals), max(totals, default=0)
    lines = [f"{seen.first_step} drew {_share(total, seen.target, ROUND_DOWN)}."]
    if 100 * total < percent * seen.target:
        return criterion, State.NOT_MET, lines
    lines.append(f"Without the largest bidder it drew {_share(total - largest, seen.target, ROUND_DOWN)}.")
    return criterion, State.JUDGEMENT, [*lines, "Whether a bidder is the utility itself is for the commission to say."]


def _rules_kept(seen: Evidence, _: int) -> Outcome:
    void = seen.auction.procedure.void_steps(seen.auction)
    voided = "" if void is None else f"{counted(void, seen.step)} voided, "
    removed = sum(seat.removed_at is not None for seat in seen.seats)
    findings = findings_of(seen.auction)
    lines = [
        f"The manager reports: {findings.summary}" if findings else "The manager has not reported yet.",
        f"{voided}{counted(removed, 'bidder')} removed.",
    ]
    return "No rule was broken in a way that invalidates the auction", State.JUDGEMENT, lines


def _certificate(seen: Evidence, _: int) -> Outcome:
    lines = [
        f"{year.product}: {figure(year.offered_mw, 1)} MW offered for {figure(year.product.requirement_mw, 1)} MW, "
        f"clearing {figure(year.cleared_mw, 1)} MW at {money(year.price)} per MW-day."
        + (f" That is {figure(year.product.unfilled, 1)} MW short." if year.product.unfilled else "")
        for year in seen.auction.procedure.totals(seen.auction)
    ]
    criterion = "The market monitor certifies a competitive result, a correct test, accurate prices and no preference"
    if seen.auction.rejection:
        return criterion, State.NOT_MET, lines
    return criterion, State.MET if seen.auction.certified_at else State.OPEN, lines


def _verdict(met: bool, *, settled: bool) -> State:
    return State.OPEN if not settled else State.MET if met else State.NOT_MET


def _share(tranches: int, target: int, rounding: str) -> str:
    """Rounded toward failing, so that a figure just past a limit never reads as the limit."""
    percent = (Decimal(100 * tranches) / (target or 1)).quantize(TENTH, rounding)
    return f"{counted(tranches, 'tranche')}, {percent:,}% of {target:,}"


TESTS: dict[str, Callable[[Evidence, int], Outcome]] = {
    "offers-oversubscribed": _offers_oversubscribed,
    "offerors": _offerors,
    "products-oversubscribed": _products_oversubscribed,
    "bidders": _bidders,
    "largest-winner": _largest_winner,
    "outside-supply": _outside_supply,
    "rules-kept": _rules_kept,
    "certificate": _certificate,
}
