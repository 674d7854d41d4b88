"""Where a closed auction stands on its way to the public, and what the public then sees."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from applications.business_days import BusinessDays
from auction import record
from auction.commodities import TRANCHES
from auction.models import Appointment, Auction, Product, Role
from backbone import clock
from backbone.formatting import moment
from reporting.commission.rules import rules_of

REPORT_WITHIN = timedelta(hours=24)  # Ohio Administrative Code 4901:1-35-08(B).
CONDUCT = {
    "kept": "The rules were followed",
    "breached": "A rule was broken, but the result is valid",
    "invalid": "A rule was broken in a way that invalidates the result",
}


@dataclass(frozen=True)
class Findings:
    """What the manager found, as sent with the report."""

    at: datetime
    by: str
    conduct: str
    competitive: bool
    remarks: str

    @property
    def summary(self) -> str:
        return f"{CONDUCT[self.conduct]}. The bidding was {'' if self.competitive else 'not '}competitive."


@dataclass(frozen=True)
class Ruling:
    by: str
    grounds: str
    deemed: bool


@dataclass(frozen=True)
class PublicResult:
    """A figure that the rulebook withholds is None. No price is ever tied to a winner: it could be a sealed bid."""

    prices: list[tuple[Product, Decimal | None, int | None]]
    winners: list[tuple[str, Product | None, int | None]]
    shows_tranches: bool


def findings_of(auction: Auction) -> Findings | None:
    return next(iter(findings_sent(auction)), None)


def findings_sent(auction: Auction) -> list[Findings]:
    """Every version, newest first. The first stands."""
    entries = record.entries(auction, "report-sent").reverse()
    return [Findings(entry.at, entry.content["actor"], **entry.content["body"]) for entry in entries]


def ruling_of(auction: Auction) -> Ruling | None:
    entry = record.entries(auction, "result-accepted", "result-rejected").last()
    if entry is None:
        return None
    return Ruling(entry.content["actor"], entry.content["body"]["grounds"], entry.content["body"]["deemed"])


def bidders_told_at(auction: Auction) -> datetime | None:
    return record.entries(auction, "bidders-notified").values_list("at", flat=True).first()


def is_reviewed(auction: Auction) -> bool:
    return auction.status == Auction.Status.CLOSED and not auction.is_trial


def awaits_decision(auction: Auction) -> bool:
    return is_reviewed(auction) and not auction.approver.certifies and not auction.decision


def is_settled(auction: Auction) -> bool:
    """Decided either way or, where the monitor approves, certified."""
    return bool(auction.certified_at if auction.approver.certifies else auction.decision)


def is_rejected(auction: Auction) -> bool:
    return auction.decision == Auction.Decision.REJECTED


def window_end(auction: Auction) -> datetime:
    """Stored at the close. An auction that closed under the first release has only its own calendar to go by."""
    assert auction.closed_at
    return auction.decide_by or rules_of(auction).window_end(auction.closed_at, BusinessDays.of(auction))


def report_due(auction: Auction) -> datetime:
    assert auction.closed_at
    return auction.closed_at.astimezone(UTC) + REPORT_WITHIN


def open_choices(auction: Auction, now: datetime) -> list[Auction.Decision]:
    """After the window, a result that is not deemed accepted can still be accepted, but not rejected."""
    if not awaits_decision(auction):
        return []
    if now < window_end(auction):
        return list(Auction.Decision)
    return [] if rules_of(auction).deemed_acceptance else [Auction.Decision.ACCEPTED]


def is_deemed_due(auction: Auction) -> bool:
    return awaits_decision(auction) and not open_choices(auction, clock.now())


def embargo_end(auction: Auction) -> datetime:
    ended_at = auction.procedure.bidding_ended_at(auction)
    assert ended_at
    return rules_of(auction).embargo_end(ended_at, BusinessDays.of(auction))


def may_release(appointment: Appointment | None) -> bool:
    if appointment is None or appointment.undertaking_signed_at is None:
        return False
    by_manager = rules_of(appointment.auction).released_by == "manager"
    return appointment.role == Role.MANAGER if by_manager else appointment.may_decide


def why_not_release(auction: Auction) -> str:
    if not is_reviewed(auction):
        return "Only the result of a real auction that has closed can be released."
    if auction.released_at:
        return "The result is already released."
    if auction.rejection and auction.approver.certifies:
        return "A result that is not certified is never released."
    if not is_settled(auction):
        return f"Nothing can be released until the {auction.approver.name} {auction.approver.has_settled} the result."
    if clock.now() < (lifts := embargo_end(auction)):
        return f"The result is under embargo until {moment(lifts)}."
    return ""


def public_result(auction: Auction) -> PublicResult | None:
    """A result in tranches, once it is released. A rejected one shows no name and no price."""
    return releasable_result(auction) if auction.released_at else None


def releasable_result(auction: Auction) -> PublicResult | None:
    """What a release would show. Before it, this is for the manager and the commission alone."""
    if not auction.uses(TRANCHES) or is_rejected(auction):
        return None
    shows = rules_of(auction).release_shows
    counts = "tranches" in shows
    bought: dict[Product, Counter[Decimal | None]] = {product: Counter() for product in auction.products.all()}
    won: Counter[tuple[str, Product | None]] = Counter()
    for award in auction.awards.select_related("seat__company", "product"):
        bought[award.product][award.price if "prices" in shows else None] += award.tranches
        won[str(award.seat), award.product if counts else None] += award.tranches
    prices = [
        (product, price, tranches if counts else None)
        for product, at_price in bought.items()
        for price, tranches in sorted(at_price.items()) or [(None, 0)]
    ]
    winners = [(name, product, tranches if counts else None) for (name, product), tranches in won.items()]
    return PublicResult(prices, sorted(winners, key=lambda row: row[0].casefold()) if "names" in shows else [], counts)
