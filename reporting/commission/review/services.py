"""The manager's findings, the commission's decision and the release."""

from django.db import transaction
from django.utils import timezone

from accounts.actors import SYSTEM, Actor
from auction import events, feeds, record
from auction.models import Appointment, Auction, Role
from auction.services import lifecycle
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError
from backbone.formatting import stamp
from reporting.commission import selectors
from reporting.commission.review import notices
from reporting.commission.rules import rules_of

DEEMED = "The commission did not act within its window."


@transaction.atomic
def send_report(*, actor: Actor, auction: Auction, conduct: str, competitive: bool, remarks: str = "") -> None:
    """Sending it again replaces the findings; the record keeps both."""
    _lock_undecided(auction)
    appointment = _appointment(actor, auction)
    if appointment is None or appointment.role != Role.MANAGER:
        raise DomainError("Only the auction manager sends the report.")
    if conduct not in selectors.CONDUCT:
        raise DomainError("Say whether the rules were followed.", field="conduct")
    if (conduct != "kept" or not competitive) and not remarks.strip():
        raise DomainError("Say what went wrong, and recommend any sanction.", field="remarks")
    is_first = selectors.findings_of(auction) is None
    body = {"conduct": conduct, "competitive": competitive, "remarks": remarks.strip()}
    record.append(auction, "report-sent", body, actor=actor)
    feeds.tell_staff(auction)
    notices.on_report(auction, is_valid=conduct != "invalid", is_first=is_first)


@transaction.atomic
def decide(*, actor: Actor, auction: Auction, accept: bool, grounds: str) -> None:
    _lock_undecided(auction)
    appointment = _appointment(actor, auction)
    if appointment is None or not appointment.may_decide:
        raise DomainError("Only someone from the commission with the permission to decide may do this.")
    now = clock.now()
    choices = selectors.open_choices(auction, now)
    if (Auction.Decision.ACCEPTED if accept else Auction.Decision.REJECTED) not in choices:
        outcome = "can no longer be rejected" if choices else "is deemed accepted"
        with timezone.override(auction.zone):
            times = f"The window ended at {stamp(selectors.window_end(auction))}, and this came at {stamp(now)}."
        raise DomainError(f"{times} The result {outcome}.", rule="decision-window")
    if not grounds.strip():
        raise DomainError("Give the grounds. They go on the record.", field="grounds")
    lifecycle.mark_decided(actor=actor, auction=auction, accept=accept, grounds=grounds.strip(), effective=now)


@transaction.atomic
def deem_accepted(*, auction: Auction) -> None:
    """Does nothing unless the window has ended without a decision, under a rulebook that then accepts."""
    lock(auction)
    if selectors.is_deemed_due(auction):
        ended = selectors.window_end(auction)
        lifecycle.mark_decided(actor=SYSTEM, auction=auction, accept=True, grounds=DEEMED, effective=ended)


@transaction.atomic
def release(*, actor: Actor, auction: Auction) -> None:
    lock(auction)
    rules = rules_of(auction)
    if not selectors.may_release(_appointment(actor, auction)):
        raise DomainError(f"Under this rulebook the {rules.released_by} releases the result.")
    deem_accepted(auction=auction)
    with timezone.override(auction.zone):
        if obstacle := selectors.why_not_release(auction):
            raise DomainError(obstacle, rule="embargo")
    auction.released_at = record.append(auction, "result-released", {}, actor=actor).at
    auction.save(update_fields=["released_at"])
    feeds.tell_all(auction)
    events.released.send(Auction, auction=auction)


def _lock_undecided(auction: Auction) -> None:
    lock(auction, Auction.Status.CLOSED)
    if auction.is_trial:
        raise DomainError("A trial auction binds nobody, so it has no decision.")
    if auction.approver.certifies:
        raise DomainError("A capacity result becomes final when the market monitor certifies it.")
    if auction.decision:
        raise DomainError(f"The result is already {auction.decision}.")


def _appointment(actor: Actor, auction: Auction) -> Appointment | None:
    return auction.appointments.filter(user=actor.user).exclude(undertaking_signed_at=None).first()
