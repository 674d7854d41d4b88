"""The ledger of security, and whether it covers what an application needs."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from accounts.models import Company
from applications import limits, offers
from applications.business_days import BusinessDays
from applications.models import Application, Instrument
from applications.selectors.basics import rules_of, signed_answers
from applications.selectors.credit import caps_of, profile_of
from auction import events
from auction.models import Auction
from backbone import clock, signals
from backbone.formatting import day, money

Kind = Instrument.Kind
COLLATERAL = (Kind.LETTER_OF_CREDIT, Kind.CASH)


@dataclass(frozen=True)
class Requirement:
    amount: Decimal
    guaranty: Decimal | None  # None if no guaranty is needed; 0 if one is, of no set amount.
    reference: bool
    valid_through: date


def instruments_of(auction: Auction, company: Company) -> QuerySet[Instrument]:
    return Instrument.objects.filter(application__auction=auction, application__company=company)


def held_instruments(auction: Auction, company: Company | None = None) -> QuerySet[Instrument]:
    """What is still to be returned, carried over or forfeited: one company's, or everyone's, seated or not."""
    held = Instrument.objects.filter(application__auction=auction, status=Instrument.Status.HELD)
    return (held.filter(application__company=company) if company else held).select_related("application__company")


def offered(application: Application) -> int:
    """The signed indicative offer at the maximum starting prices."""
    rules = rules_of(application.auction).offer
    products = list(application.auction.products.all())
    return offers.total(rules, products, signed_answers(application, "offer")) if rules else 0


def eligibility_of(application: Application) -> int:
    return caps_of(application).eligibility(offered(application))


def requirement(application: Application, tranches: int, now: datetime | None = None) -> Requirement:
    """A caller with many applications passes `now`, since reading the clock is a query."""
    auction = application.auction
    rules, days = rules_of(auction), BusinessDays.of(auction)
    rate = application.group.security_per_tranche if application.group else None
    guaranteed = application.needs_guaranty or (
        rules.security.guarantor_must_commit and bool(profile_of(application).guarantor)
    )
    now = now or clock.now()
    bidding_day = days.day_of(auction.opened_at or max(auction.starts_at or _last_due(auction) or now, now))
    return Requirement(
        amount=limits.security_due(rules, tranches, internal_rating=application.internal_rating, per_tranche=rate),
        guaranty=limits.guaranty_due(rules, tranches, _signing_requirement(auction)) if guaranteed else None,
        reference=application.needs_reference,
        valid_through=limits.valid_through(rules, bidding_day, days),
    )


def needs_form_review(auction: Auction, instrument: Instrument) -> bool:
    return rules_of(auction).security.utility_sees != "nothing" and not instrument.is_cash


def shortfalls(
    application: Application,
    tranches: int,
    *,
    confirmed: bool,
    posted_by: datetime | None = None,
    now: datetime | None = None,
) -> list[str]:
    """What the ledger lacks. With `confirmed`, only what is held, in a form that the utility approved, counts."""
    needed = requirement(application, tranches, now)
    standing = [each for each in application.instruments.all() if each.stands and each.form_approved is not False]
    wants = [
        ("Security", COLLATERAL, needed.amount or None),
        ("The letter of intent to guarantee", (Kind.GUARANTY,), needed.guaranty),
        ("The bank's letter of reference", (Kind.REFERENCE,), Decimal(0) if needed.reference else None),
    ]
    found = []
    for name, kinds, amount in wants:
        if amount is None:
            continue
        flaws = {
            each: _why_not_counted(application.auction, each, needed.valid_through, confirmed, posted_by)
            for each in standing
            if each.kind in kinds
        }
        good = [each for each, flaw in flaws.items() if not flaw]
        covered = sum((each.amount for each in good), Decimal(0))
        if good and covered >= amount:
            continue
        gap = f"is {money(amount - covered)} short of the {money(amount)} due" if amount else "is missing"
        reasons = [f"{each.get_kind_display()} from {each.issuer}: {flaw}." for each, flaw in flaws.items() if flaw]
        found.append(" ".join([f"{name} {gap}.", *reasons]))
    return found


def _signing_requirement(auction: Auction) -> Decimal | None:
    return max(signals.answers(events.requirement_asked, Auction, auction=auction), default=None)


def _last_due(auction: Auction) -> datetime | None:
    """The earliest that bidding can start, while no start is set."""
    calendar = getattr(auction, "application_calendar", None)
    return calendar.part2_due_at if calendar else None


def _why_not_counted(
    auction: Auction, instrument: Instrument, through: date, confirmed: bool, posted_by: datetime | None
) -> str:
    if instrument.expires_on and instrument.expires_on < through:
        return f"it expires on {day(instrument.expires_on)} and must run through {day(through)}"
    if posted_by and instrument.posted_at > posted_by:
        return "it was posted late"
    if confirmed and instrument.status != Instrument.Status.HELD:
        return "the manager has not confirmed it"
    if confirmed and needs_form_review(auction, instrument) and not instrument.form_approved:
        return "the utility has not approved its form"
    return ""
