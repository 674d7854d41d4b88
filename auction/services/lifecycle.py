"""An auction's turning points, whatever its format. Callers hold the transaction and add their own rules."""

import secrets
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from accounts.actors import SYSTEM, Actor
from auction import events, feeds, record
from auction.models import Auction, Award
from auction.services.locking import lock
from auction.services.messaging import send_message
from backbone import clock
from backbone.errors import DomainError, require_reason
from clearing.lottery import commitment
from documents.record.chain import digest


@transaction.atomic
def mark_open(*, actor: Actor, auction: Auction, terms: dict[str, Any], seed: str | None = None) -> None:
    """Fix the lottery and the rules. `terms` is what the format needs on the record; only demos choose a `seed`."""
    lock(auction, Auction.Status.SETUP)
    events.opening.send(Auction, auction=auction)
    seats = list(auction.seats.select_related("company"))
    auction.seed = secrets.token_hex(32) if seed is None else seed
    auction.seed_commitment = commitment(
        auction.seed, [seat.code for seat in seats], [product.code for product in auction.products.all()]
    )
    auction.status = Auction.Status.LIVE
    auction.opened_at = clock.now()
    auction.save()
    body = {
        **terms,
        "format": auction.format,
        "commitment": auction.seed_commitment,
        "rulebook_sha256": digest(auction.rulebook_text),
        "seats": [{"id": seat.code, "chain": str(seat.company_id), "name": seat.company.name} for seat in seats],
        "heads": record.heads(auction),
    }
    record.append(auction, "auction-opened", body, actor=actor, at=auction.opened_at)
    feeds.tell_all(auction)


@transaction.atomic
def mark_closed(
    *,
    auction: Auction,
    awards: list[Award],
    unfilled: Mapping[str, Decimal | int],
    reservation_missed: Iterable[str] = (),
    actor: Actor = SYSTEM,
) -> None:
    lock(auction, Auction.Status.LIVE)
    Award.objects.bulk_create(awards)
    for code, quantity in unfilled.items():
        auction.products.filter(code=code).update(unfilled=quantity, reservation_missed=code in reservation_missed)
    auction.status = Auction.Status.CLOSED
    auction.closed_at = clock.now()
    auction.save()
    body = {
        "awards": [_award_entry(award) for award in awards],
        "unfilled": unfilled,
        "heads": record.heads(auction),
    }
    record.append(auction, "auction-closed", body, actor=actor, at=auction.closed_at)
    feeds.tell_all(auction)
    events.closed.send(Auction, auction=auction)


@transaction.atomic
def cancel(*, actor: Actor, auction: Auction, reason: str) -> None:
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    body = {"reason": require_reason(reason), "heads": record.heads(auction)}
    auction.status = Auction.Status.CANCELLED
    auction.save()
    record.append(auction, "auction-cancelled", body, actor=actor)
    send_message(actor=actor, auction=auction, body="The auction is canceled. Nothing is awarded.")
    events.cancelled.send(Auction, auction=auction)


@transaction.atomic
def mark_certified(*, actor: Actor, auction: Auction, statement: str) -> None:
    _lock_unsettled(auction)
    auction.certified_at = record.append(auction, "result-certified", {"statement": statement}, actor=actor).at
    auction.save()
    feeds.tell_all(auction)
    events.certified.send(Auction, auction=auction)


@transaction.atomic
def mark_decided(
    *, actor: Actor, auction: Auction, accept: bool, grounds: str, effective: datetime | None = None
) -> None:
    """The commission's decision, or the monitor's refusal. A deemed one takes effect when its window ended."""
    _lock_unsettled(auction)
    auction.decision = Auction.Decision.ACCEPTED if accept else Auction.Decision.REJECTED
    auction.decided_at = effective or clock.now()
    auction.save()
    body = {"grounds": grounds, "deemed": actor.user is None, "effective": auction.decided_at}
    record.append(auction, f"result-{auction.decision}", body, actor=actor)
    feeds.tell_all(auction)
    (events.accepted if accept else events.rejected).send(Auction, auction=auction)


def _lock_unsettled(auction: Auction) -> None:
    lock(auction, Auction.Status.CLOSED)
    if auction.certified_at or auction.decision:
        raise DomainError(f"The result is already {auction.decision or 'certified'}.")


def _award_entry(award: Award) -> dict[str, Any]:
    quantity = {"tranches": award.tranches} if award.mw is None else {"mw": f"{award.mw:.1f}", "offer": award.resource}
    return {"product": award.product.code, "bidder": award.seat.code, "price": f"{award.price:.2f}", **quantity}
