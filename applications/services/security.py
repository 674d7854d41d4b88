"""The ledger of pre-bid security: posting, confirming, the utility's review, and settling after the auction."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction

from accounts.actors import Actor
from applications import ratings
from applications.business_days import BusinessDays
from applications.models import Application, Instrument
from applications.selectors.basics import calendar_of, rules_of
from applications.selectors.security import needs_form_review
from applications.selectors.windows import local, replacement_due_at, why_security_is_closed
from applications.services import papers
from applications.services.access import has_role, lock_application, lock_auction, require_applicant, require_role
from applications.services.following import allow_replacement
from applications.services.notices import log, notify, tell_officials
from auction.models import Auction, Role
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError, require_reason
from backbone.formatting import day, money

Kind, Status = Instrument.Kind, Instrument.Status
OUTCOMES = (Status.RETURNED, Status.CARRIED_OVER, Status.FORFEITED)


@transaction.atomic
def post(
    *,
    actor: Actor,
    application: Application,
    kind: str,
    issuer: str,
    amount: Decimal | None = None,
    reference: str = "",
    expires_on: date | None = None,
    paper: File | None = None,
    issuer_rating: str = "",
    issued_on: date | None = None,
) -> Instrument:
    """The applicant declares an instrument, or the manager enters one that arrived by courier or wire."""
    lock_application(application)
    if not has_role(actor, application.auction, Role.MANAGER):
        require_applicant(actor, application)
        if refusal := why_security_is_closed(application):
            raise DomainError(refusal, rule="late")
    rules = rules_of(application.auction).security
    if kind not in (*rules.kinds, *rules.additional):
        raise DomainError("This auction does not take that kind of security.", field="kind")
    if kind != Kind.REFERENCE and (amount is None or amount <= 0):
        raise DomainError("Give the amount.", field="amount")
    if kind == Kind.LETTER_OF_CREDIT:
        _check_letter(application.auction, issuer_rating, issued_on, expires_on)
    else:
        issuer_rating, issued_on = "", None
    if kind != Kind.CASH and paper is None:
        raise DomainError("Attach a copy of the signed letter.", field="paper")
    # A double click must not count the same money twice.
    same = {"kind": kind, "issuer": issuer, "reference": reference, "amount": amount or Decimal(0)}
    expiry = None if kind == Kind.CASH else expires_on
    if (
        application.instruments.filter(**same, expires_on=expiry, status__in=[Status.POSTED, Status.HELD])
        .exclude(form_approved=False)
        .exists()
    ):
        raise DomainError("The ledger already has this one. A second needs its own number.", field="reference")
    instrument = Instrument.objects.create(
        application=application,
        expires_on=expiry,
        paper=papers.store(application, paper) if paper else None,
        posted_at=clock.now(),
        issuer_rating=issuer_rating,
        issued_on=issued_on,
        **same,
    )
    _log(instrument, "security-posted", actor, sha256=instrument.paper.sha256 if instrument.paper else None)
    if application.replace_security_by and actor.person.company_id:
        tell_officials(
            application.auction, [Role.MANAGER], "New security awaits your confirmation", "applications:ledger"
        )
    return instrument


@transaction.atomic
def withdraw(*, actor: Actor, instrument: Instrument) -> None:
    _lock(instrument, Status.POSTED)
    require_applicant(actor, instrument.application)
    instrument.status = Status.WITHDRAWN
    instrument.save()
    _log(instrument, "security-withdrawn", actor)


@transaction.atomic
def confirm(*, actor: Actor, instrument: Instrument, redacted: File | None = None) -> None:
    """The manager has the original or the money. Where the utility may not know whose it is, it gets `redacted`."""
    _lock(instrument, Status.POSTED)
    auction = instrument.application.auction
    require_role(actor, auction)
    if needs_form_review(auction, instrument):
        if rules_of(auction).security.utility_sees == "redacted":
            if redacted is None:
                raise DomainError("Attach a copy without the bidder's name and the amount.", field="redacted")
            if instrument.paper and papers.sha256(redacted) == instrument.paper.sha256:
                raise DomainError("This is the applicant's own file, with nothing blacked out.", field="redacted")
            name = papers.nameless(redacted, "instrument")
            instrument.redacted = papers.store(instrument.application, redacted, name)
        tell_officials(auction, [Role.UTILITY], "A credit instrument awaits your review", "applications:credit")
    instrument.status = Status.HELD
    instrument.save()
    _log(instrument, "security-confirmed", actor)


@transaction.atomic
def refuse(*, actor: Actor, instrument: Instrument, reason: str) -> None:
    _lock(instrument, Status.POSTED)
    require_role(actor, instrument.application.auction)
    instrument.status, instrument.note = Status.REFUSED, require_reason(reason)
    instrument.save()
    _log(instrument, "security-refused", actor, reason=instrument.note)
    _ask_for_another(instrument, "Security refused", instrument.note)


@transaction.atomic
def review_form(*, actor: Actor, instrument: Instrument, approved: bool, note: str = "") -> None:
    _lock(instrument, Status.HELD)
    auction = instrument.application.auction
    require_role(actor, auction, Role.UTILITY)
    if not needs_form_review(auction, instrument) or instrument.form_approved is not None:
        raise DomainError("This instrument is not awaiting your review.")
    if not approved and not note.strip():
        raise DomainError("Say what is wrong with it, so that it can be replaced.", field="note")
    instrument.form_approved, instrument.form_note = approved, note.strip()
    instrument.save()
    _log(instrument, "security-form-reviewed", actor, approved=approved, note=instrument.form_note)
    if not approved:
        _ask_for_another(instrument, "Security not in an acceptable form", instrument.form_note)
        tell_officials(auction, [Role.MANAGER], "The utility has refused an instrument's form", "applications:ledger")


@transaction.atomic
def settle(
    *, actor: Actor, instrument: Instrument, outcome: str, reason: str = "", interest: Decimal = Decimal(0)
) -> None:
    """Return a held instrument, carry it over to the contract, or forfeit it. The caller decides who may, and when."""
    lock(instrument.application.auction)
    instrument.refresh_from_db(fields=["status"])
    if outcome not in OUTCOMES:
        raise DomainError("Security is returned, carried over or forfeited.", field="outcome")
    if instrument.status != Status.HELD:
        raise DomainError(f"This instrument is not held: it is {instrument.get_status_display().lower()}.")
    instrument.note = require_reason(reason) if outcome == Status.FORFEITED else reason.strip()
    instrument.status, instrument.interest, instrument.settled_at = outcome, interest, clock.now()
    instrument.save(update_fields=["status", "note", "interest", "settled_at"])
    _log(instrument, f"security-{outcome}", actor, interest=interest, grounds=instrument.note)
    words = instrument.get_status_display().lower()
    with_interest = f", with {money(interest)} of interest" if interest else ""
    body = f"{describe(instrument)}: {words}{with_interest}. {instrument.note}".strip()
    notify(instrument.application, f"Security {words}", body)


def hold_again(*, actor: Actor, instrument: Instrument, reason: str) -> None:
    """Reverse `settle`. The caller holds the auction's lock, and decides who may."""
    outcome, grounds = instrument.get_status_display().lower(), require_reason(reason)
    _log(instrument, "ledger-entry-reversed", actor, was=instrument.status, grounds=grounds)
    instrument.note = f"The entry “{outcome}” was reversed: {grounds}"
    instrument.status, instrument.interest, instrument.settled_at = Status.HELD, Decimal(0), None
    instrument.save(update_fields=["status", "note", "interest", "settled_at"])
    notify(instrument.application, "Security held again", f"{describe(instrument)}: held. {instrument.note}")


@transaction.atomic
def give_back(*, actor: Actor, instrument: Instrument, reason: str) -> None:
    """Before bidding, the manager returns what was replaced or is no longer needed."""
    lock_auction(instrument.application.auction)
    require_role(actor, instrument.application.auction)
    settle(actor=actor, instrument=instrument, outcome=Status.RETURNED, reason=require_reason(reason))


def _ask_for_another(instrument: Instrument, subject: str, why: str) -> None:
    application, auction = instrument.application, instrument.application.auction
    allow_replacement(application)
    due = replacement_due_at(application, calendar_of(auction))
    deadline = f"You may replace it until {local(auction, due)}." if due else ""
    notify(application, subject, f"{describe(instrument)}: {why}\n{deadline}".strip(), mailed=deadline)


def _check_letter(auction: Auction, issuer_rating: str, issued_on: date | None, expires_on: date | None) -> None:
    rules, today = rules_of(auction).security, BusinessDays.of(auction).day_of(clock.now())
    if expires_on is None:
        raise DomainError("Give the day on which the letter of credit expires.", field="expires_on")
    if issued_on and issued_on > today:
        raise DomainError("This cannot be in the future.", field="issued_on")
    earliest = (issued_on or today) + timedelta(rules.letter_days)
    if rules.letter_days and expires_on < earliest:
        sentence = f"A letter of credit must run {rules.letter_days} days from its issue, so through {day(earliest)}."
        raise DomainError(sentence, field="expires_on")
    try:
        rating = ratings.parse(issuer_rating)
    except ratings.RatingError as error:
        raise DomainError(str(error), field="issuer_rating") from error
    if rating and rules.bank_rating and rating < rules.bank_rating:
        raise DomainError(f"The bank must be rated at least {rules.bank_rating}, not {rating}.", field="issuer_rating")


def _lock(instrument: Instrument, status: str) -> None:
    application = instrument.application
    lock_auction(application.auction)
    instrument.refresh_from_db()
    instrument.application = application
    if instrument.status != status:
        raise DomainError(f"This instrument has changed: it is now {instrument.get_status_display().lower()}.")


def describe(instrument: Instrument) -> str:
    amount = f" for {money(instrument.amount)}" if instrument.amount else ""
    return f"{instrument.get_kind_display()} from {instrument.issuer}{amount}"


def _log(instrument: Instrument, act: str, actor: Actor, **more: Any) -> None:
    body = {
        "instrument": instrument.id,
        "kind": instrument.kind,
        "amount": instrument.amount,
        "issuer": instrument.issuer,
        "issuer_rating": instrument.issuer_rating,
        "issued_on": instrument.issued_on,
        "expires_on": instrument.expires_on,
    }
    log(instrument.application, act, body | more, actor=actor)
