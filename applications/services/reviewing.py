"""The reviewers' acts: assess credit, send a deficiency notice, qualify, register, reject."""

from collections.abc import Mapping
from datetime import datetime

from django.db import transaction

from accounts.actors import Actor
from applications import limits
from applications.models import Application, Filing, Version
from applications.selectors import drafts, windows
from applications.selectors.basics import filing_of, is_unseated, last_version, rules_of
from applications.selectors.credit import caps_of, rating_of
from applications.selectors.readiness import blocks_acceptance
from applications.selectors.security import eligibility_of, offered, requirement
from applications.services import associations, seating
from applications.services.access import lock_application, lock_auction, require_role
from applications.services.notices import log, notify
from auction.models import Role
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted, money

State = Filing.State


@transaction.atomic
def assess_credit(
    *,
    actor: Actor,
    application: Application,
    version: int,
    internal_rating: int | None = None,
    needs_guaranty: bool = False,
    needs_reference: bool = False,
    note: str = "",
) -> None:
    lock_application(application)
    rules = rules_of(application.auction)
    require_role(actor, application.auction, rules.credit.assessed_by)
    _version_read(application, rules.credit_part, version)
    scale = rules.credit.internal_rating
    if scale and internal_rating not in (allowed := limits.internal_ratings(scale, rating_of(application))):
        why = f", since the seller is rated {rating_of(application)}" if len(allowed) < scale.worst else ""
        raise DomainError(f"Give a rating from {allowed.start} to {allowed.stop - 1}{why}.", field="internal_rating")
    findings = {
        "internal_rating": internal_rating if scale else None,
        "needs_guaranty": needs_guaranty and "guaranty" in rules.security.additional,
        "needs_reference": needs_reference and "reference" in rules.security.additional,
        "assessment": note.strip(),
    }
    for name, value in findings.items():
        setattr(application, name, value)
    application.assessed_at = log(application, "credit-assessed", findings, actor=actor).at
    application.save()
    notify(application, "Credit assessed", " ".join([*_credit_terms(application), note.strip()]).strip())


@transaction.atomic
def send_deficiency(
    *,
    actor: Actor,
    application: Application,
    part: int,
    version: int,
    remarks: Mapping[str, str],
    due_at: datetime | None = None,
) -> datetime:
    """Open the items named, and no others. `due_at` may give more time than the rulebook does, never less."""
    lock_application(application)
    auction = application.auction
    require_role(actor, auction)
    signed, rules, filing = _version_read(application, part, version), rules_of(auction), filing_of(application, part)
    if filing.state == State.DRAFT:
        raise DomainError("This form is being drafted again, and has not been submitted.")
    titles = {item.key: item.title for item in drafts.items(auction, part)}
    named = {key: remarks[key].strip() for key in titles if remarks.get(key, "").strip()}
    if not named:
        raise DomainError("Say what is wrong with at least one item.")
    earliest = windows.earliest_cure(application, part, named)
    if due_at and due_at < earliest:
        raise DomainError(f"The rulebook allows until {windows.local(auction, earliest)}.", field="due_at")
    filing.state, filing.deficiencies, filing.cure_due_at = State.DEFICIENT, named, due_at or earliest
    _drop_unsigned_changes(filing, signed, keep=set(named))
    log(application, "deficiency-sent", {"part": part, "items": named, "due": filing.cure_due_at}, actor=actor)
    deadline = f"Correct or explain them and sign again by {windows.local(auction, filing.cure_due_at)}."
    if rules.open_until_close:
        deadline += " A form that is still deficient when the offer window closes does not conform."
    notify(
        application,
        f"Deficiency in {rules.part(part).title}",
        "\n".join([*(f"{titles[key]}: {remark}" for key, remark in named.items()), deadline]),
        mailed=f"These items are deficient: {', '.join(titles[key] for key in named)}. {deadline}",
    )
    return due_at or earliest


@transaction.atomic
def find_complete(*, actor: Actor, application: Application, part: int, version: int) -> None:
    """The first review's result, where it is neither a deficiency notice nor already the decision."""
    lock_application(application)
    require_role(actor, application.auction)
    filing, title = filing_of(application, part), rules_of(application.auction).part(part).title
    _version_read(application, part, version)
    if filing.state != State.SUBMITTED or filing.found_complete == version:
        raise DomainError("This version has had its first review.")
    filing.found_complete = version
    filing.save()
    log(application, "form-found-complete", {"part": part, "version": version}, actor=actor)
    notify(application, f"{title} is complete", "The first review found nothing missing. It is being considered.")


@transaction.atomic
def accept(
    *, actor: Actor, application: Application, part: int, version: int, fee_received: bool = False, seat_code: str = ""
) -> None:
    """Accepting Part 1 qualifies the applicant. Accepting Part 2 registers and seats it."""
    lock_application(application)
    require_role(actor, application.auction)
    rules, filing = rules_of(application.auction), filing_of(application, part)
    signed = _version_read(application, part, version)
    if filing.state != State.SUBMITTED:
        raise DomainError(f"This form is not in review: it is {filing.get_state_display().lower()}.")
    if blocks := blocks_acceptance(application, part):
        raise DomainError(" ".join(blocks), rule="blocked")
    if part == 1 and rules.participation_fee:
        if not fee_received:
            raise DomainError(f"The fee of {money(rules.participation_fee)} must be in first.", field="fee_received")
        application.fee_paid = rules.participation_fee
    filing.state = State.ACCEPTED
    _drop_unsigned_changes(filing, signed, keep=set())
    at = log(application, "form-accepted", {"part": part, "version": version}, actor=actor).at
    if part == rules.parts[0]:
        application.qualified_at = at
        application.save()
    if rules.offer is None:
        notify(application, f"{rules.part(part).title} accepted", "The manager has found the form complete.")
    elif part == 1:
        notify(application, "You are a qualified bidder", " ".join(_credit_terms(application)))
    else:
        _register(actor, application, seat_code)
    # Not at the signing: the utility hears of credit papers then, and would learn whose association it is.
    associations.give_notice(application.auction, Role.UTILITY)


@transaction.atomic
def reject(*, actor: Actor, application: Application, reason: str) -> None:
    lock_application(application)
    require_role(actor, application.auction)
    reason = require_reason(reason)
    application.rejected_at = log(application, "application-rejected", {"reason": reason}, actor=actor).at
    application.save()
    seating.unseat(actor=actor, application=application)
    notify(application, "Application rejected", reason)


@transaction.atomic
def reinstate(*, actor: Actor, application: Application, reason: str) -> None:
    """Undo a rejection, a withdrawal or an unseating. A bidder that was registered goes back into review."""
    auction = application.auction
    lock_auction(auction)
    require_role(actor, auction)
    application.refresh_from_db()
    if not (application.has_ended or is_unseated(application)):
        raise DomainError("This application is already active.")
    log(application, "application-reinstated", {"reason": require_reason(reason)}, actor=actor)
    application.rejected_at = application.withdrawn_at = None
    if is_unseated(application):
        application.registered_at = None
    application.save()
    if not rules_of(auction).open_until_close:
        application.filings.filter(part=2, state=State.ACCEPTED).update(state=State.SUBMITTED)
    elif last_version(application, 1):
        seating.seat(actor=actor, application=application, eligibility=0)
    notify(application, "Application reinstated", reason.strip())


def _register(actor: Actor, application: Application, seat_code: str) -> None:
    tranches = eligibility_of(application)
    seat = seating.seat(actor=actor, application=application, eligibility=tranches, code=seat_code)
    offer = rules_of(application.auction).offer
    at = " at the maximum starting price" if offer and offer.priced else ""
    sentences = [
        f"You offered {counted(offered(application), 'tranche')}{at}.",
        f"Your initial eligibility is {tranches}.",
        f"It needs security of {money(requirement(application, tranches).amount)}.",
        "Before you bid, certify once more that you keep the auction confidential." if seat.certification_due else "",
    ]
    notify(application, "You are a registered bidder", " ".join(sentences).strip())


def _version_read(application: Application, part: int, number: int) -> Version:
    version = last_version(application, part)
    if version is None:
        raise DomainError("This form has not been submitted.")
    if version.number != number:
        raise DomainError(f"The applicant has since signed version {version.number}. Read that first.", rule="conflict")
    return version


def _drop_unsigned_changes(filing: Filing, signed: Version, *, keep: set[str]) -> None:
    filing.answers = signed.answers | {key: answers for key, answers in filing.answers.items() if key in keep}
    filing.save()


def _credit_terms(application: Application) -> list[str]:
    rules, one = rules_of(application.auction), requirement(application, 1)
    if rules.offer is None:
        rated = f"Your internal credit rating is {application.internal_rating}. " if application.internal_rating else ""
        return [rated + (f"Post security of {money(one.amount)}." if one.amount else "No security is needed.")]
    cap = caps_of(application).credit
    terms = [
        f"The rating that counts is {rating_of(application) or 'none'}.",
        "You have no credit cap." if cap is None else f"Your credit cap is {counted(cap, 'tranche')}.",
        f"Security is {money(one.amount)} for each tranche of eligibility.",
    ]
    if one.guaranty is not None:
        size = f" {money(one.guaranty)} a tranche" if one.guaranty else ""
        terms.append(f"Add your guarantor's letter of intent to guarantee{size}.")
    return [*terms, "Add a bank's letter of reference."] if one.reference else terms
