"""What may be done with each piece of pre-bid security after the close, and by when."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import QuerySet

from applications.models import Instrument
from applications.selectors.basics import find_rules
from auction.access import Viewer
from auction.models import Auction, Role
from backbone.formatting import day
from contracts.models import Agreement, Side
from contracts.selectors.agreements import administers, makes_contracts
from contracts.selectors.collateral import Position
from contracts.terms import InForce

Status = Instrument.Status


@dataclass(frozen=True)
class Settlement:
    """`hold` says why it cannot be returned yet."""

    instrument: Instrument
    agreement: Agreement | None
    hold: str
    return_by: date | None
    may_carry_over: bool

    @property
    def in_default(self) -> bool:
        return self.agreement is not None and self.agreement.ended_for_default_by(Side.SUPPLIER)

    @property
    def may_reverse(self) -> bool:
        """What the manager gave back before bidding stays given back."""
        settled_at, opened_at = self.instrument.settled_at, self.instrument.application.auction.opened_at
        return settled_at is not None and (opened_at is None or opened_at <= settled_at)


def is_over(auction: Auction) -> bool:
    return auction.status in (Auction.Status.CLOSED, Auction.Status.CANCELLED) and makes_contracts(auction)


def sees_everything(viewer: Viewer) -> bool:
    rules = find_rules(viewer.auction)
    return viewer.role == Role.MANAGER or (rules is not None and rules.security.utility_sees == "all")


def sees_amount(viewer: Viewer, settlement: Settlement) -> bool:
    """Security is posted by the tranche, so its amount, or the interest on it, gives away initial eligibility."""
    return settlement.in_default or sees_everything(viewer)


def instruments_for(viewer: Viewer) -> QuerySet[Instrument]:
    """The utility sees the winners' only, unless the rulebook already shows it every bidder's."""
    auction = viewer.auction
    kept = Instrument.objects.filter(
        application__auction=auction, status__in=[Status.HELD, Status.RETURNED, Status.CARRIED_OVER, Status.FORFEITED]
    ).select_related("application__company", "application__auction")
    if is_over(auction) and viewer.role == Role.MANAGER:
        return kept
    if not administers(viewer):
        return kept.none()
    if sees_everything(viewer):
        return kept
    return kept.filter(application__company__in=auction.agreements.filter(is_takeover=False).values("seat__company"))


def settlements(instruments: list[Instrument], terms: InForce) -> list[Settlement]:
    auction, rules = terms.auction, terms.rules.security
    awarded = auction.agreements.filter(is_takeover=False).select_related("seat")
    agreements = {agreement.seat.company_id: agreement for agreement in awarded}
    final = terms.final_at
    due = terms.ahead(terms.day_of(final), rules.return_days) if final and rules.return_days is not None else None
    found = []
    for instrument in instruments:
        agreement = agreements.get(instrument.application.company_id)
        signed = agreement is not None and agreement.status == Agreement.Status.SIGNED
        chosen = agreement is not None and agreement.carries_cash_over
        carry = signed and chosen and instrument.is_cash
        found.append(Settlement(instrument, agreement, _hold(agreement, terms), due, carry))
    return found


def has_cash_to_carry(agreement: Agreement, terms: InForce) -> bool:
    """Whether the supplier may leave its pre-bid cash as collateral. A letter of credit is always returned."""
    held = _instruments_of(agreement).filter(status=Status.HELD)
    return terms.rules.security.carry_over and any(each.is_cash for each in held)


def has_lost_its_rights(agreement: Agreement, terms: InForce) -> bool:
    """Its entitlements end with a forfeit of its security (AEP Ohio, VI.2.3). One that never signed has none."""
    if not (terms.rules.security.forfeit_ends_agreement and agreement.defaulter == Side.SUPPLIER):
        return False
    has_signed = agreement.signatures.filter(side=Side.SUPPLIER).exists()
    return not has_signed or _instruments_of(agreement).filter(status=Status.FORFEITED).exists()


def _instruments_of(agreement: Agreement) -> QuerySet[Instrument]:
    posted = Instrument.objects.filter(
        application__auction=agreement.auction_id, application__company=agreement.seat.company_id
    )
    return posted.none() if agreement.is_takeover else posted


def _hold(agreement: Agreement | None, terms: InForce) -> str:
    auction, rules = terms.auction, terms.rules.security
    if auction.status == Auction.Status.CANCELLED or auction.decision == Auction.Decision.REJECTED:
        return ""
    since = auction.opened_at if rules.held_from == "start" else auction.closed_at
    if since:
        first, days = terms.day_of(since), rules.held_days
        free = terms.ahead(first, days) if rules.held_days_are_business else first + timedelta(days)
        if terms.today < free:
            return f"It stays in force until {day(free)}."
    if terms.final_at is None:
        return "The result is not final yet."
    if agreement and agreement.status == Agreement.Status.PENDING:
        return "The agreement has not been signed by both sides."
    must_cover = agreement and agreement.is_live and terms.credit and rules.return_days is None
    if agreement and must_cover and (short := Position(agreement, terms).requirement_short).value:
        return f"The supplier has still to post {short.shown} of collateral."
    return ""
