"""What every format asks at a review and at a confirmation, inside `under_seat_lock`.

A proposal is given as a function, since a company without a mandate must not pay for working it out.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar
from uuid import UUID

from accounts import private_log
from accounts.actors import Actor
from accounts.models import LogEntry
from accounts.services.companies import who_may_bid
from auction.models import Seat
from backbone import clock
from bidding import worth
from bidding.authority import limits, warnings
from bidding.authority.models import Mandate, WaitingBid
from bidding.authority.proposals import Proposal, compared, in_a_line
from bidding.confirming import MOST_REFUSALS_AN_HOUR, Confirmed, PrivateRefusal
from bidding.notices import Notices

Stored = TypeVar("Stored", bound=Confirmed)
Propose = Callable[[], Proposal]

NOTICES = Notices("authority:desk")
NEEDS_APPROVAL = "Once you confirm this, it still does not count until a colleague approves it."


class AwaitsApproval(PrivateRefusal):
    def __init__(self, waiting: WaitingBid) -> None:
        sentence = f"This {waiting.title} does not count yet. A second person must approve it before the deadline."
        super().__init__(sentence, rule="awaits-approval")
        self.waiting = waiting


@dataclass(frozen=True)
class Standing:
    """A stored bid, and whose it is."""

    bid: Confirmed
    person_id: UUID | None
    via: str
    propose: Propose

    def changes_hands(self, person_id: UUID | None, via: str) -> bool:
        """Whether a bid that replaces it is news to its author: a colleague's, a backup bid, or their own token's."""
        is_anothers = person_id != self.person_id or via == "backup" or (via == "api" and self.via != "api")
        return is_anothers and "proxy" not in (via, self.via)


@dataclass(frozen=True)
class Authorized:
    author: Actor  # Who entered the bid, and not who approved it.
    approval: dict[str, str]  # What its entry in the record gains.
    is_handover: bool


@dataclass(frozen=True)
class Attempt:
    """One confirmation that is in time, and whose review is not out of date."""

    actor: Actor
    seat: Seat
    kind: str
    token: str
    review_id: str
    propose: Propose
    replaces: Standing | None
    is_approval: bool

    def by(self, author: Actor, **approval: str) -> Authorized:
        person_id = author.user.pk if author.user else None
        return Authorized(author, approval, bool(self.replaces and self.replaces.changes_hands(person_id, author.via)))


def check_review(actor: Actor, seat: Seat, propose: Propose) -> list[str]:
    """Refuse a bid past the limits, or give what its author should know. A backup call learns nothing."""
    mandate = limits.mandate_of(seat) if _is_own(actor, seat) else None
    if mandate is None:
        return []
    proposal = propose()
    _require_within(actor, seat, mandate, proposal)
    return limits.overruled(seat, mandate, proposal) + [NEEDS_APPROVAL] * _needs_approval(mandate, proposal)


def store_if_authorized(attempt: Attempt, store: Callable[[Authorized], Stored]) -> Stored:
    """`store` may still refuse."""
    actor, seat = attempt.actor, attempt.seat
    if not seat.has_mandate and not attempt.is_approval:
        return store(attempt.by(actor))
    if _is_own(actor, seat):
        return _store_own(attempt, store)
    stored, proposal = store(attempt.by(actor)), attempt.propose()
    _end_waiting(seat, attempt.kind, proposal)
    warn_if_past_limits(actor, seat, proposal, f"Backup bid {stored.confirmation} was taken, and stands.")
    return stored


def warn_if_past_limits(actor: Actor, seat: Seat, proposal: Proposal, outcome: str) -> bool:
    """For a bid made while none of the company's people is at a page."""
    mandate = limits.mandate_of(seat)
    breach = limits.breach(seat, mandate, proposal) if mandate else ""
    if breach:
        _log(actor, seat, "past-limit", f"{outcome} {breach}")
        warnings.warn(seat, seat.company.people.all(), "A bid was past your limits", f"{outcome} {breach}")
        # The figures stay out of the mail.
        NOTICES.mail(seat.auction, seat.company.people.all(), f"A bid was past your company’s limits. {outcome}")
    return bool(breach)


def require_waiting(waiting: WaitingBid) -> None:
    if waiting.state != WaitingBid.State.WAITING:
        fate = waiting.get_state_display().lower() + (f" by {waiting.decided_by}" if waiting.decided_by else "")
        raise PrivateRefusal(f"This {waiting.title} no longer waits: it was {fate}.", rule="not-waiting")


def _store_own(attempt: Attempt, store: Callable[[Authorized], Stored]) -> Stored:
    actor, seat, mandate, proposal = attempt.actor, attempt.seat, limits.mandate_of(attempt.seat), attempt.propose()
    waiting = seat.waiting_bids.filter(pk=attempt.review_id).first()
    if waiting:
        require_waiting(waiting)
    if mandate:  # Again, since the limits may have changed after the review.
        _require_within(actor, seat, mandate, proposal)
    if waiting and attempt.is_approval:
        return _store_approved(attempt, waiting, store)
    if mandate and _needs_approval(mandate, proposal):
        raise AwaitsApproval(waiting or _begin_waiting(attempt, proposal))
    stored = store(attempt.by(actor))
    _end_waiting(seat, attempt.kind, proposal)
    return stored


def _store_approved(attempt: Attempt, waiting: WaitingBid, store: Callable[[Authorized], Stored]) -> Stored:
    approver, seat = attempt.actor, attempt.seat
    if approver.person.pk == waiting.by_id:
        raise PrivateRefusal(f"You entered this {waiting.title}, so a colleague must approve it.", rule="own-bid")
    author = Actor(waiting.by, waiting.address, waiting.via)
    stored = store(attempt.by(author, approved_by=approver.label, approved_from=approver.address))
    waiting.state, waiting.decided_by = WaitingBid.State.APPROVED, approver.person
    waiting.confirmation = stored.confirmation
    waiting.save()
    seat.dismissals.create(person=approver.person, bid_id=stored.id)
    _log(approver, seat, "approval", f"Approved the {waiting.title} of {waiting.by}, as {stored.confirmation}.")
    return stored


def _begin_waiting(attempt: Attempt, proposal: Proposal) -> WaitingBid:
    actor, seat, last = attempt.actor, attempt.seat, attempt.replaces
    offered = [(line.product, line.quantity, line.price) for line in proposal.lines if not line.is_withdrawn]
    is_first = not _end_waiting(seat, attempt.kind, proposal)
    waiting = seat.waiting_bids.create(
        id=UUID(attempt.review_id),
        kind=attempt.kind,
        slot=proposal.slot,
        title=proposal.title,
        token=attempt.token,
        rows=compared(last.propose().lines if last else (), proposal.lines),
        replaces=f"{last.bid.confirmation} of {last.bid.author}" if last else "",
        sentences=[*proposal.sentences, *filter(None, [worth.sizes_of(seat.auction).in_a_sentence(offered)])],
        by=actor.person,
        via=actor.via,
        address=actor.address[:100],
        at=clock.now(),
    )
    _log(actor, seat, "approval", f"Asked for approval of the {proposal.title} ({in_a_line(proposal.lines)}).")
    warnings.refresh_pages(seat)
    if is_first:
        news = f"The {proposal.title} awaits approval. {actor.name} entered it, and it does not count until then."
        NOTICES.mail(seat.auction, who_may_bid(seat.company).exclude(pk=actor.person.pk), news)
    return waiting


def _end_waiting(seat: Seat, kind: str, proposal: Proposal) -> int:
    earlier = seat.waiting_bids.filter(kind=kind, slot=proposal.slot, state=WaitingBid.State.WAITING)
    return earlier.update(state=WaitingBid.State.REPLACED)


def _require_within(actor: Actor, seat: Seat, mandate: Mandate, proposal: Proposal) -> None:
    if breach := limits.breach(seat, mandate, proposal):
        hour_ago = clock.now() - timedelta(hours=1)
        recent = LogEntry.objects.filter(company_id=seat.company_id, kind="refused", at__gt=hour_ago)
        if recent.count() < MOST_REFUSALS_AN_HOUR:
            _log(actor, seat, "refused", f"Refused. {breach}")
        raise PrivateRefusal(breach, rule="company-limit")


def _needs_approval(mandate: Mandate, proposal: Proposal) -> bool:
    giving_up = mandate.approval == Mandate.Approval.GIVING_UP and proposal.gives_up_eligibility
    return giving_up or mandate.approval == Mandate.Approval.EVERY


def _is_own(actor: Actor, seat: Seat) -> bool:
    return actor.user is not None and actor.user.company_id == seat.company_id


def _log(actor: Actor, seat: Seat, kind: str, sentence: str) -> None:
    private_log.write(seat.company_id, kind, sentence, actor=actor, auction_id=seat.auction_id)
