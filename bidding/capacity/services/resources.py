"""A seller's resources, the manager's approval of them, and their cost-based offers (VI, IX.2)."""

import hashlib
import unicodedata
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from decimal import ROUND_FLOOR, Decimal

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction, Product, Seat
from auction.rulebook.base import cents
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError, require_reason
from backbone.formatting import stamp
from bidding.capacity import selectors
from bidding.capacity.models import TENTH, Cost, Resource, Window
from bidding.capacity.rules import CapacityRules, rules_of
from bidding.capacity.services import notices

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


@transaction.atomic
def save_resource(*, actor: Actor, seat: Seat, particulars: Particulars, resource: Resource | None = None) -> Resource:
    """Add a resource or change one. Either way it then awaits approval."""
    auction = seat.auction
    _lock_before_close(auction)
    if resource is None:
        if seat.resources.count() >= MOST_RESOURCES:
            raise DomainError(f"A seller may list at most {MOST_RESOURCES} resources.")
        resource = Resource(seat=seat)
    else:
        resource.refresh_from_db()
        _refuse_if_fixed(resource, auction)
        resource.version += 1
    for name, value in asdict(particulars).items():
        setattr(resource, name, value)
    resource.name = " ".join(resource.name.split())
    _check_particulars(resource)
    _rate(resource, rules_of(auction))
    if resource.unforced_mw < TENTH:
        raise DomainError("This leaves less than 0.1 MW of unforced capacity to offer.", field="installed_mw")
    resource.status, resource.note = Resource.Status.WAITING, ""
    resource.save()
    _note(actor, resource, "resource-saved", asdict(particulars) | {"unforced_mw": resource.unforced_mw})
    return resource


@transaction.atomic
def review_resource(*, actor: Actor, resource: Resource, version: int, approve: bool, reason: str = "") -> None:
    auction = resource.seat.auction
    _lock_before_close(auction)
    resource.refresh_from_db()
    _refuse_if_fixed(resource, auction)
    if version != resource.version:
        raise DomainError(f"The seller has changed {resource} since you opened it. Look at it again.")
    resource.status = Resource.Status.APPROVED if approve else Resource.Status.REFUSED
    resource.note = reason.strip() if approve else require_reason(reason)
    resource.save()
    _note(actor, resource, f"resource-{resource.status}", {} if approve else {"reason": resource.note})
    if not approve:
        notices.tell_seller(
            resource.seat, f"The auction manager has not approved {resource}. The reason is under Resources."
        )


@transaction.atomic
def propose_cost(
    *,
    actor: Actor,
    resource: Resource,
    product: Product,
    basis: str,
    asked: Decimal | None = None,
    explanation: str = "",
    paper: UploadedFile | None = None,
) -> Cost:
    _lock_before_close(resource.seat.auction)
    resource.refresh_from_db()
    if not resource.has_cost:
        raise DomainError("Only existing generation has a cost-based offer.")
    if basis == Cost.Basis.BASE_AUCTION and not resource.cleared_in_base_auction:
        raise DomainError("Only a unit that cleared in the base auction may use its price (IX.2.1).", field="basis")
    if basis == Cost.Basis.DOCUMENTED and asked is None:
        raise DomainError("Give the cost that your documents show.", field="asked")
    if basis == Cost.Basis.DOCUMENTED and not (explanation.strip() or paper):
        raise DomainError("Explain the costs, or attach the documents (IX.2.2).", field="explanation")
    cost, new = Cost.objects.get_or_create(resource=resource, product=product, defaults={"basis": basis})
    cost.basis, cost.asked, cost.explanation = basis, asked, explanation
    cost.status, cost.note = Cost.Status.PROPOSED, ""
    cost.version += not new
    body = {"product": product.code, "basis": basis, "asked": asked, "explanation": explanation}
    if paper:
        body["paper_sha256"] = hashlib.sha256(paper.read()).hexdigest()
        cost.paper, cost.paper_name = paper, paper.name or "costs"
    cost.save()
    _note(actor, resource, "cost-proposed", body)
    return cost


@transaction.atomic
def agree_cost(
    *,
    actor: Actor,
    cost: Cost,
    version: int,
    default_rate: Decimal | None = None,
    revenues: Decimal | None = None,
    base_price: Decimal | None = None,
    note: str = "",
) -> None:
    """The monitor supplies the figures that the basis needs. A seller that asked for less gets what it asked for."""
    _lock_proposal(cost, version)
    limit, unasked = cost.asked, cost.status != Cost.Status.PROPOSED
    if cost.basis == Cost.Basis.DEFAULT:
        limit = max(_given(default_rate, "default_rate") - _given(revenues, "revenues"), Decimal("0.00"))
    elif cost.basis == Cost.Basis.BASE_AUCTION:
        limit = cents(_given(base_price, "base_price") * rules_of(cost.product.auction).base_auction_factor)
    cost.agreed = min(each for each in (limit, cost.asked) if each is not None)
    cost.status, cost.note = Cost.Status.AGREED, note.strip()
    cost.save()
    figures = {"default_rate": default_rate, "revenues": revenues, "base_price": base_price}
    body = {"product": cost.product.code, "basis": cost.basis, "cost": f"{cost.agreed:.2f}", "note": cost.note}
    _note(actor, cost.resource, "cost-agreed", {**body, **figures, "product_uuid": cost.product_id})
    if unasked:
        _tell_of(cost, "changed its answer on")


@transaction.atomic
def decline_cost(*, actor: Actor, cost: Cost, version: int, reason: str) -> None:
    _lock_proposal(cost, version)
    if cost.status == Cost.Status.AGREED:
        raise DomainError("This cost is already agreed.")
    cost.status, cost.note = Cost.Status.DECLINED, require_reason(reason)
    cost.save()
    _note(actor, cost.resource, "cost-declined", {"product": cost.product.code, "grounds": cost.note})
    _tell_of(cost, "declined")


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


def _lock_before_close(auction: Auction) -> None:
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    window = selectors.window_of(auction)
    if window and window.state != Window.State.TIMEOUT and (window.closed_at or clock.now() >= window.closes_at):
        raise DomainError(f"Resources and costs were fixed when the window closed, at {stamp(window.closes_at)}.")


def _lock_proposal(cost: Cost, version: int) -> None:
    _lock_before_close(cost.product.auction)
    cost.refresh_from_db()
    if version != cost.version:
        raise DomainError("The seller has changed its proposal since you opened it. Look at it again.")


def _refuse_if_fixed(resource: Resource, auction: Auction) -> None:
    if resource.status == Resource.Status.APPROVED and auction.status != Auction.Status.SETUP:
        raise DomainError(f"{resource} is approved and the window has opened, so offers may rest on it as it is.")


def _check_particulars(resource: Resource) -> None:
    if not resource.name or not resource.name.isprintable():
        raise DomainError("Give a name in letters, digits and punctuation.", field="name")
    others = resource.seat.resources.exclude(pk=resource.pk).values_list("name", flat=True)
    if _folded(resource.name) in map(_folded, others):
        raise DomainError(f"You already have a resource named {resource.name}.", field="name")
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


def _given(amount: Decimal | None, field: str) -> Decimal:
    if amount is None:
        raise DomainError("This basis needs this figure.", field=field)
    return amount


def _tell_of(cost: Cost, done: str) -> None:
    news = f"The market monitor has {done} your cost-based offer for {cost.resource}, {cost.product}."
    notices.tell_seller(cost.resource.seat, f"{news} See what now stands under Resources.")


def _note(actor: Actor, resource: Resource, kind: str, body: Mapping[str, object]) -> None:
    seat = resource.seat
    named = {**body, "resource": resource.id, "name": resource.name}
    record.append(seat.auction, kind, named, actor=actor, company_id=seat.company_id)
    feeds.tell_seat(seat.auction, seat.id)
