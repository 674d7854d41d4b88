"""Putting away an auction that was never published, such as one made by mistake."""

from django.db import transaction

from accounts.actors import Actor
from accounts.models import Invitation
from auction import record
from auction.models import Auction
from auction.services import lifecycle
from auction.services.changes import Change, Effects
from auction.services.locking import lock
from backbone.errors import DomainError


@transaction.atomic
def discard(*, actor: Actor, auction: Auction, reason: str) -> Effects:
    lock(auction, Auction.Status.SETUP)
    if auction.is_published:
        raise DomainError("Suppliers may rely on a published auction, so it cannot be discarded. Cancel it instead.")
    effects = [
        f"{auction} is canceled, and leaves everybody's list of auctions. This cannot be undone.",
        "Its record is kept. Its officials find it under “Discarded auctions”.",
    ]
    for seat in auction.seats.select_related("company").order_by("company__name"):
        effects += Change(auction).tell_company(seat.company, subject="canceled", text="The auction will not be held.")
    lifecycle.cancel(actor=actor, auction=auction, reason=reason)
    auction.discarded_at = record.append(auction, "auction-discarded", {}, actor=actor).at
    auction.save()
    if Invitation.objects.filter(pk__in=auction.nominations.values("invitation")).delete()[0]:
        effects.append("The open invitations to its officials stop working.")
    for trial in auction.trials.filter(status=Auction.Status.SETUP).order_by("id"):
        discard(actor=actor, auction=trial, reason=reason)
        effects.append(f"Its trial, {trial}, is discarded too.")
    return effects
