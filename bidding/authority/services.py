"""Setting a mandate, and deciding on a waiting bid. Each takes the locks that a bid takes, so none passes one."""

from collections.abc import Mapping
from decimal import Decimal
from uuid import UUID

from django.db import transaction

from accounts import private_log
from accounts.actors import Actor
from accounts.services.companies import require_administrator, who_may_bid
from auction import feeds
from auction.formats import CLOCK
from auction.models import Auction, Seat
from auction.services.locking import require_status
from backbone import clock, locks
from backbone.errors import DomainError
from backbone.formatting import money
from bidding import state
from bidding.authority import guard, handovers, limits, warnings
from bidding.authority.kinds import KINDS, chance_of, commitments
from bidding.authority.models import Mandate, WaitingBid
from bidding.confirming import Confirmed


@transaction.atomic
def set_mandate(
    *,
    actor: Actor,
    seat: Seat,
    most: Decimal | int | None = None,
    lowest_prices: Mapping[str, Decimal] | None = None,
    approval: str = "",
) -> None:
    """It replaces the whole mandate. Bids that are already confirmed stand."""
    seat = _lock(actor, seat)
    require_administrator(actor)
    require_status(seat.auction, Auction.Status.SETUP, Auction.Status.LIVE)
    if approval and who_may_bid(seat.company).count() < 2:
        raise DomainError("Approval needs two people who may bid. Invite a trader first.", field="approval")
    prices = {code: f"{price:.2f}" for code, price in (lowest_prices or {}).items()}
    terms = {"most": most, "lowest_prices": prices, "approval": approval, "set_by": actor.person, "set_at": clock.now()}
    mandate, _ = Mandate.objects.update_or_create(seat=seat, defaults=terms)
    waits = seat.waiting_bids.filter(state=WaitingBid.State.WAITING).exists()
    Seat.objects.filter(pk=seat.pk).update(has_mandate=most is not None or bool(prices or approval or waits))
    sentence = " ".join(["Set the limits.", *in_sentences(seat, mandate)])
    private_log.write(seat.company_id, "limits", sentence, actor=actor, auction_id=seat.auction_id)
    colleagues = who_may_bid(seat.company).exclude(pk=actor.person.pk)
    guard.NOTICES.mail(seat.auction, colleagues, f"Your company’s limits have changed. {actor.name} set them.")
    warnings.refresh_pages(seat)


def in_sentences(seat: Seat, mandate: Mandate) -> list[str]:
    most = "No limit on the quantity." if mandate.most is None else f"At most {limits.amount(seat, mandate.most)}."
    prices = [f"{code}: no price below {money(price)}." for code, price in mandate.lowest_prices.items()]
    return [most, *(prices or ["No lowest price."]), f"{Mandate.Approval(mandate.approval).label}."]


def conflicts(seat: Seat, mandate: Mandate) -> list[str]:
    """Where the mandate cannot work as it reads."""
    least, plan = commitments(seat)
    found = limits.overruled(seat, mandate, least) if least else []
    if least and all(line.price < Decimal(mandate.lowest_prices.get(line.product, 0)) for line in least.lines):
        found.append("Every going price is below your lowest, so your people can bid only what the rules force.")
    elif not found and seat.auction.uses(CLOCK):
        found += limits.above_the_opening(mandate, state.opening_prices(seat.auction))
    if plan and (breach := limits.breach(seat, mandate, plan)):
        found.append(f"{breach} A bid that it makes past the limits will be refused, so write the plan again.")
    if mandate.approval and who_may_bid(seat.company).count() < 2:
        found.append(guard.NO_APPROVER)
    return found


def approve(*, actor: Actor, waiting: WaitingBid) -> Confirmed:
    """It is the bid's own confirmation, so it is stamped and judged as one, and a repeat returns the first."""
    return KINDS[waiting.kind].confirm(actor=actor, seat=waiting.seat, token=waiting.token, is_approval=True)


@transaction.atomic
def turn_down(*, actor: Actor, waiting: WaitingBid) -> None:
    """Its author withdraws it, a colleague declines it, or either dismisses one whose time has passed."""
    seat = _lock(actor, waiting.seat)
    waiting.refresh_from_db()
    guard.require_waiting(waiting)
    if chance_of(waiting).is_open:
        waiting.state = WaitingBid.State.WITHDRAWN if waiting.by_id == actor.person.pk else WaitingBid.State.DECLINED
        waiting.decided_by = actor.person
    else:
        waiting.state = WaitingBid.State.LAPSED
    waiting.save()
    sentence = f"The {waiting.title} of {waiting.by} was {waiting.get_state_display().lower()}."
    private_log.write(seat.company_id, "approval", sentence, actor=actor, auction_id=seat.auction_id)
    if waiting.state == WaitingBid.State.DECLINED:
        told = f"{actor.name} declined your {waiting.title}. It does not count."
        warnings.warn(seat, [waiting.by], "Your bid was declined", told)
    else:
        warnings.refresh_pages(seat)


@transaction.atomic
def dismiss(*, actor: Actor, seat: Seat, warning_id: UUID) -> None:
    seat = _lock(actor, seat)
    if seat.warnings.filter(pk=warning_id, person=actor.person).delete()[0]:
        warnings.note_change(seat)
    elif any(new.bid.id == warning_id for _, new in handovers.undismissed(seat, actor.person)):
        seat.dismissals.create(person=actor.person, bid_id=warning_id)
        feeds.tell_seat(seat.auction, seat.id, is_handover=True)


def _lock(actor: Actor, seat: Seat) -> Seat:
    if actor.person.company_id != seat.company_id:
        raise DomainError("Only the company’s own people can do this.")
    locks.shared(seat.auction_id)
    return Seat.objects.select_for_update(no_key=True).get(pk=seat.pk)
