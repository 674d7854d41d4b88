"""What every format asks at a review and at a confirmation, inside `under_seat_lock`.

A proposal is given as a function, since a company without a mandate must not pay for working it out.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar
from uuid import UUID

from accounts import private_log
from accounts.actors import Actor
from accounts.models import LogEntry
from accounts.services.companies import who_may_bid
from auction import feeds
from auction.models import Seat
from backbone import clock
from backbone.errors import DomainError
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
NO_APPROVER = "Only one of your people may bid, so nobody can approve. Add a trader, or end approvals."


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
        return _is_anothers((self.person_id, self.via), (person_id, via)) and "proxy" not in (via, self.via)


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
    ended = [f"This takes the place of the one by {each.by} that awaits approval." for each in _waiting(seat, proposal)]
    cautions = limits.overruled(seat, mandate, proposal) + ended
    if _needs_approval(mandate, proposal):
        cautions += [NEEDS_APPROVAL] + [NO_APPROVER] * (who_may_bid(seat.company).count() < 2)
    return cautions


@contextmanager
def unapproved_stays_private(seat: Seat, review_id: str, is_approval: bool) -> Iterator[None]:
    """Around a confirmation. A refusal would put the bid on the record, where only an approval may put one that waited.

    A program repeats its confirmation until it is approved, and so may still do so after a decline or the deadline.
    """
    try:
        yield
    except PrivateRefusal:
        raise
    except DomainError as refusal:
        waiting = seat.waiting_bids.filter(pk=review_id).first()
        if waiting is None or waiting.confirmation:
            raise
        require_waiting(waiting)
        if is_approval:
            raise
        raise PrivateRefusal(refusal.sentence, rule=refusal.rule) from None


def store_if_authorized(attempt: Attempt, store: Callable[[Authorized], Stored]) -> Stored:
    """`store` may still refuse."""
    actor, seat = attempt.actor, attempt.seat
    if not seat.has_mandate and not attempt.is_approval:
        return store(attempt.by(actor))
    if _is_own(actor, seat):
        return _store_own(attempt, store)
    stored, proposal = store(attempt.by(actor)), attempt.propose()
    _end_waiting(attempt, proposal)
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
    is_needed = mandate is not None and _needs_approval(mandate, proposal)
    if waiting and attempt.is_approval and (is_needed or waiting.by_id != actor.person.pk):
        return _store_approved(attempt, waiting, store)
    if is_needed:
        raise AwaitsApproval(waiting or _begin_waiting(attempt, proposal))
    stored = store(attempt.by(actor))
    if waiting:  # Approvals were ended while it waited.
        waiting.state, waiting.confirmation = WaitingBid.State.APPROVED, stored.confirmation
        waiting.save()
    _end_waiting(attempt, proposal)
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
    offered = proposal.valued or [(line.product, line.quantity, line.price) for line in proposal.lines]
    its_worth = worth.sizes_of(seat.auction).in_a_sentence(offered, proposal.includes if proposal.valued else "")
    is_first = not _end_waiting(attempt, proposal)
    waiting = seat.waiting_bids.create(
        id=UUID(attempt.review_id),
        kind=attempt.kind,
        slot=proposal.slot,
        title=proposal.title,
        token=attempt.token,
        rows=compared(last.propose().lines if last else (), proposal.lines),
        replaces=f"{last.bid.confirmation} of {last.bid.author}" if last else "",
        sentences=[*proposal.sentences, *filter(None, [its_worth])],
        by=actor.person,
        via=actor.via,
        address=actor.address[:100],
        at=clock.now(),
    )
    _log(actor, seat, "approval", f"Asked for approval of the {proposal.title} ({in_a_line(proposal.lines)}).")
    feeds.tell_company(seat.company_id)
    if is_first:
        news = f"The {proposal.title} awaits approval. {actor.name} entered it, and it does not count until then."
        NOTICES.mail(seat.auction, who_may_bid(seat.company).exclude(pk=actor.person.pk), news)
    return waiting


def _waiting(seat: Seat, proposal: Proposal) -> list[WaitingBid]:
    return list(seat.waiting_bids.filter(slot=proposal.slot, state=WaitingBid.State.WAITING).select_related("by"))


def _end_waiting(attempt: Attempt, proposal: Proposal) -> bool:
    """Its author is told, or the banner's going would look like an approval."""
    actor, seat = attempt.actor, attempt.seat
    earlier = _waiting(seat, proposal)
    for waiting in earlier:
        waiting.state = WaitingBid.State.REPLACED
        waiting.save(update_fields=["state"])
        _log(actor, seat, "approval", f"Replaced the {waiting.title} of {waiting.by}, which awaited approval.")
        if _is_anothers((waiting.by_id, waiting.via), (actor.person.pk, actor.via)):
            yours = ", ".join(f"{what}: {new}" for what, _, new in waiting.rows if new != "None") or "nothing"
            told = (
                f"{sender(actor.name, actor.via)} replaced your {waiting.title} before it was approved, so yours does "
                f"not count. Yours had {yours}. The new one has {in_a_line(proposal.lines)}."
            )
            warnings.warn(seat, [waiting.by], "Your bid was replaced", told)
    return bool(earlier)


def sender(name: str, via: str) -> str:
    return {"api": f"An API token of {name}", "backup": f"A backup bid ({name})"}.get(via, name)


def _is_anothers(old: tuple[UUID | None, str], new: tuple[UUID | None, str]) -> bool:
    """Each is a person, and the way by which their bid came."""
    (old_person, old_via), (person, via) = old, new
    return person != old_person or via == "backup" or (via == "api" and old_via != "api")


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
