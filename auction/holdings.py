"""Tranches across a utility's auctions: those that a company holds, and those carried forward."""

from collections.abc import Iterable
from uuid import UUID

from django.db import transaction
from django.db.models import F, Q, Sum

from accounts.actors import Actor
from auction import record
from auction.models import Auction, Award, Carryover, Product
from auction.services.locking import lock
from backbone.errors import DomainError


def tranches_held(*, company_ids: Iterable[UUID], auction: Auction) -> int:
    """What the companies won in this utility's other real auctions, for delivery that overlaps this one's."""
    overlapping = Q(pk=None)
    for product in auction.products.all():
        overlapping |= Q(
            product__delivery_start__lte=product.delivery_end, product__delivery_end__gte=product.delivery_start
        )
    awards = (
        Award.objects.filter(overlapping, seat__company_id__in=list(company_ids), forfeited_at=None)
        .filter(auction__utility=auction.utility, auction__trial_of=None)
        .exclude(auction=auction)
        .exclude(auction__decision=Auction.Decision.REJECTED)
    )
    return awards.aggregate(total=Sum("tranches"))["total"] or 0


@transaction.atomic
def carry_forward(*, actor: Actor, source: Product, destination: Product, tranches: int) -> Carryover:
    later = destination.auction
    lock(later, Auction.Status.SETUP)
    if later.is_trial or not later.is_clock or later.utility != source.auction.utility:
        raise DomainError("Tranches go only to a real clock auction of the same utility.")
    Product.objects.filter(pk=destination.pk).update(target=F("target") + tranches)
    destination.refresh_from_db()
    body = {"product": destination.code, "tranches": tranches, "from": f"{source.auction.name}, {source.name}"}
    record.append(later, "tranches-carried-in", body, actor=actor)
    return Carryover.objects.create(source=source, destination=destination, tranches=tranches)
