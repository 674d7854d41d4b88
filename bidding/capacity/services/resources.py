"""A seller's resources, and the manager's approval of them (VI)."""

import unicodedata
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from decimal import ROUND_FLOOR, Decimal

from django.db import transaction

import aliases
from accounts.actors import Actor
from auction.models import Auction, Seat
from backbone.errors import DomainError, require_reason
from bidding.capacity import selectors
from bidding.capacity.models import TENTH, Cost, Resource
from bidding.capacity.rules import CapacityRules, rules_of
from bidding.capacity.services import costs, notices
from bidding.capacity.services.listing import lock_before_close, note_on, refuse_if_discarded, require_in_time

MOST_RESOURCES = 500


@dataclass(frozen=True)
class Particulars:
    name: str
    kind: str
    installed_mw: Decimal
    outage_percent: Decimal | None = None
    cleared_in_base_auction: bool = False
    self_supply_load_mw: Decimal | None = None
    details: str = ""
    outage_by_year: Mapping[str, Decimal] = field(default_factory=dict)  # By a year's code, where the rate differs.


def particulars_of(resource: Resource) -> Particulars:
    listed = {each.name: getattr(resource, each.name) for each in fields(Particulars)}
    years = resource.seat.auction.products.filter(pk__in=list(resource.outage_by_year))
    listed["outage_by_year"] = {year.code: resource.outage_in(year) for year in years}
    return Particulars(**listed)


@transaction.atomic
def save_resource(*, actor: Actor, seat: Seat, particulars: Particulars, resource: Resource | None = None) -> Resource:
    """Add a resource, change one, or list a discarded one again. It then awaits approval."""
    auction = seat.auction
    lock_before_close(auction)
    before = None
    if resource is None:
        if seat.resources.count() >= MOST_RESOURCES:
            raise DomainError(f"A seller may list at most {MOST_RESOURCES} resources.")
        resource = Resource(seat=seat)
    else:
        resource.refresh_from_db()
        _refuse_if_fixed(resource, auction)
        before = particulars_of(resource)
        resource.version += 1
    if before is None or before.kind != particulars.kind or resource.status == Resource.Status.DISCARDED:
        require_in_time(auction, particulars.kind)  # Each type's deadline has its name. Existing units have none.
    for name, value in asdict(particulars).items():
        setattr(resource, name, value)
    resource.name = " ".join(resource.name.split())
    resource.outage_by_year = _outage_by_year(resource, particulars)
    _check_particulars(resource)
    _rate(resource, rules_of(auction))
    if min([resource.unforced_mw, *map(resource.unforced_mw_in, auction.products.all())]) < TENTH:
        raise DomainError("This leaves less than 0.1 MW of unforced capacity to offer.", field="installed_mw")
    resource.status, resource.note = Resource.Status.WAITING, ""
    resource.save()
    note_on(actor, resource, "resource-saved", asdict(particulars) | {"unforced_mw": resource.unforced_mw})
    if before and before != particulars_of(resource) and rules_of(auction).changed_resource_loses_cost:
        costs.send_back(actor, resource)
    return resource


@transaction.atomic
def review_resource(*, actor: Actor, resource: Resource, version: int, approve: bool, reason: str = "") -> None:
    auction = resource.seat.auction
    lock_before_close(auction)
    resource.refresh_from_db()
    _refuse_if_fixed(resource, auction)
    refuse_if_discarded(resource)
    if version != resource.version:
        raise DomainError(f"The seller has changed {resource} since you opened it. Look at it again.")
    resource.status = Resource.Status.APPROVED if approve else Resource.Status.REFUSED
    resource.note = reason.strip() if approve else require_reason(reason)
    resource.save()
    note_on(actor, resource, f"resource-{resource.status}", {} if approve else {"reason": resource.note})
    if not approve:
        notices.tell_seller(
            resource.seat, f"The auction manager has not approved {resource}. The reason is under Resources."
        )


@transaction.atomic
def discard_resource(*, actor: Actor, resource: Resource) -> None:
    """It stays on the record, and `save_resource` lists it again."""
    auction = resource.seat.auction
    lock_before_close(auction)
    resource.refresh_from_db()
    refuse_if_discarded(resource)
    for product in auction.products.all():
        if selectors.offered_lot(resource, product):
            raise DomainError(f"{resource} is in your offer for {product}. Confirm an offer without it first.")
    resource.status, resource.note = Resource.Status.DISCARDED, ""
    resource.version += 1
    resource.save()
    note_on(actor, resource, "resource-discarded", {})


def rate_again(auction: Auction) -> None:
    """The rulebook, with its demand factors, may have been replaced since a resource was listed."""
    listed = list(Resource.objects.filter(seat__auction=auction))
    for resource in listed:
        _rate(resource, rules_of(auction))
    Resource.objects.bulk_update(listed, ["unforced_share", "unforced_mw"])


def _rate(resource: Resource, rules: CapacityRules) -> None:
    outage = resource.outage_percent
    resource.unforced_share = rules.demand_factor * rules.pool_requirement if outage is None else 1 - outage / 100
    resource.unforced_mw = (resource.installed_mw * resource.unforced_share).quantize(TENTH, ROUND_FLOOR)


def _refuse_if_fixed(resource: Resource, auction: Auction) -> None:
    if resource.status == Resource.Status.APPROVED and auction.status != Auction.Status.SETUP:
        raise DomainError(f"{resource} is approved and the window has opened, so offers may rest on it as it is.")


def _outage_by_year(resource: Resource, particulars: Particulars) -> dict[str, str]:
    years = {product.code: str(product.id) for product in resource.seat.auction.products.all()}
    for code, rate in particulars.outage_by_year.items():
        if code not in years or not 0 <= rate < 100:
            raise DomainError(f"An outage rate needs a delivery year of this auction and a figure below 100: {code}.")
        if not resource.is_generation:
            raise DomainError("Only generation has this.", field=f"outage-{code}")
    own = {code: rate for code, rate in particulars.outage_by_year.items() if rate != particulars.outage_percent}
    return {years[code]: f"{rate:.3f}" for code, rate in own.items()}


def _check_particulars(resource: Resource) -> None:
    if not resource.name or not resource.name.isprintable():
        raise DomainError("Give a name in letters, digits and punctuation.", field="name")
    others = resource.seat.resources.exclude(pk=resource.pk)
    for name, status in others.values_list("name", "status"):
        if _folded(name) == _folded(resource.name):
            advice = " You discarded it: list it again under Resources." if status == Resource.Status.DISCARDED else ""
            raise DomainError(f"You already have a resource named {name}.{advice}", field="name")
    if resource.is_generation == (resource.outage_percent is None):
        sentence = "Generation needs an outage rate." if resource.is_generation else "Only generation has this."
        raise DomainError(sentence, field="outage_percent")
    if resource.cleared_in_base_auction and not resource.has_cost:
        raise DomainError("This applies to existing generation only.", field="cleared_in_base_auction")
    if not resource.has_cost and Cost.objects.filter(resource_id=resource.pk).exists():
        raise DomainError("A resource with a cost-based offer stays existing generation.", field="kind")
    on_base_price = Cost.objects.filter(resource_id=resource.pk, basis=Cost.Basis.BASE_AUCTION)
    if not resource.cleared_in_base_auction and on_base_price.exists():
        raise DomainError("Its cost-based offer rests on this. Propose another first.", field="cleared_in_base_auction")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


aliases.keep(__name__)
