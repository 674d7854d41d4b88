"""Tranches across a utility's auctions: those that a company holds, and those carried forward."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import reduce
from operator import or_
from uuid import UUID

from django.db import transaction
from django.db.models import Q, Sum

from accounts.actors import SYSTEM, Actor
from auction import record
from auction.commodities import TRANCHES
from auction.formats import formats_sharing_load
from auction.models import Auction, Award, Carryover, EarlierResult, Product, Role
from auction.services import products
from auction.services.changes import Effects
from auction.services.locking import lock
from backbone import clock, mail
from backbone.errors import DomainError
from backbone.formatting import counted

Periods = Sequence[tuple[date, date]]
# Tranches that companies hold without an award, given their ids, a utility, and periods to overlap.
Source = Callable[[list[UUID], str, Periods], int]

NEW_PRODUCT_FIELDS = (
    *("code", "name", "delivery_start", "delivery_end"),
    *("tranche_percent", "min_starting_price", "max_starting_price"),
)

_holding_sources: list[Source] = []


def held_elsewhere(count: Source) -> Source:
    """Register tranches that suppliers took over outside an auction."""
    _holding_sources.append(count)
    return count


def overlapping(periods: Periods, start: str, end: str) -> Q:
    """Rows whose columns `start` and `end` share a day with any of the periods."""
    return reduce(or_, (Q(**{f"{start}__lte": last, f"{end}__gte": first}) for first, last in periods), Q(pk=None))


def unexpired(auction: Auction) -> Periods:
    """What a cap across auctions covers: all delivery that has not ended by this auction's day, or by its own start."""
    day = (auction.starts_at or clock.now()).astimezone(auction.zone).date()
    return [(min([day, *(product.delivery_start for product in auction.products.all())]), date.max)]


def tranches_held(*, company_ids: Iterable[UUID], auction: Auction, periods: Periods | None = None) -> int:
    """What the companies won in this utility's other real auctions or took over, and have not forfeited.

    The earlier results of its program count too.
    Only delivery that overlaps `periods` counts: by default, all that is `unexpired`.
    """
    companies = list(company_ids)
    if periods is None:
        periods = unexpired(auction)
    awards = (
        Award.objects.filter(overlapping(periods, "product__delivery_start", "product__delivery_end"))
        .filter(seat__company_id__in=companies, forfeited_at=None)
        .filter(auction__utility=auction.utility, auction__trial_of=None)
        .filter(auction__format__in=formats_sharing_load(auction.format))
        .exclude(auction=auction)
        .exclude(auction__decision=Auction.Decision.REJECTED)
    )
    won = awards.aggregate(total=Sum("tranches"))["total"] or 0
    if not auction.buys_standard_offer:
        return won
    earlier = EarlierResult.objects.filter(overlapping(periods, "delivery_start", "delivery_end"))
    earlier = earlier.filter(program=(auction.trial_of or auction).program_id, company__in=companies)
    won += earlier.aggregate(total=Sum("tranches"))["total"] or 0
    return won + sum(count(companies, auction.utility, periods) for count in _holding_sources)


def forfeit(award_ids: Iterable[UUID]) -> None:
    """The awards stay in the result, and no longer count against their winner's caps."""
    Award.objects.filter(pk__in=list(award_ids), forfeited_at=None).update(forfeited_at=clock.now())


@transaction.atomic
def carry_forward(*, actor: Actor, source: Product, destination: Product, tranches: int) -> Carryover:
    """An unsaved `destination` becomes a new product. Bidders, caps and prices follow as after any change of set-up."""
    later = destination.auction
    lock(later, Auction.Status.SETUP)
    if later.is_trial or not later.uses(TRANCHES) or later.utility != source.auction.utility:
        raise DomainError("Tranches go only to a real auction of tranches for the same utility.")
    if later.buys_standard_offer != source.auction.buys_standard_offer:
        raise DomainError("The standard offer and the PIPP RFP serve different loads.")
    try:
        effects = _add_to_target(later, destination, tranches)
    except DomainError as error:
        raise DomainError(f"That auction cannot take the tranches until its manager acts. {error}") from error
    destination = later.products.get(code=destination.code)
    body = {"product": destination.code, "tranches": tranches, "from": f"{source.auction.name}, {source.name}"}
    record.append(later, "tranches-carried-in", body, actor=actor)
    # The effects can name bidders, so they go to the manager and not to the utility.
    managers = later.appointments.filter(role=Role.MANAGER, user__is_active=True).exclude(undertaking_signed_at=None)
    mail.send(
        to=managers.values_list("user__email", flat=True),
        subject=f"{later.name}: tranches were carried in",
        body="\n\n".join([f"The utility added {counted(tranches, 'tranche')} to {destination}.", *effects]),
    )
    return Carryover.objects.create(source=source, destination=destination, tranches=tranches)


def _add_to_target(later: Auction, product: Product, tranches: int) -> Effects:
    reason = "The utility carried tranches forward."
    if current := later.products.filter(pk=product.pk).first():
        target = current.target + tranches
        return products.change_product(actor=SYSTEM, auction=later, product=current, reason=reason, target=target)
    values = {name: getattr(product, name) for name in NEW_PRODUCT_FIELDS}
    return products.add_product(actor=SYSTEM, auction=later, reason=reason, target=tranches, **values)
