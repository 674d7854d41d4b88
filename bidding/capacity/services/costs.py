"""An existing unit's cost-based offers: the seller proposes them, and the monitor answers (IX.2)."""

import hashlib
from decimal import Decimal

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from accounts.actors import Actor
from auction.models import Auction, Product, Role
from auction.rulebook.base import cents
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError, require_reason
from bidding.capacity import selectors
from bidding.capacity.models import Cost, Deadline, Resource
from bidding.capacity.rules import rules_of
from bidding.capacity.services import notices
from bidding.capacity.services.listing import lock_before_close, note_on, refuse_if_discarded, require_in_time
from bidding.notices import local_stamp

MOST_PAPERS = 20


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
    """A document joins those sent before."""
    auction = resource.seat.auction
    lock_before_close(auction)
    resource.refresh_from_db()
    refuse_if_discarded(resource)
    if not resource.has_cost:
        raise DomainError("Only existing generation has a cost-based offer.")
    earlier = resource.costs.filter(product=product).first()
    _check_schedule(auction, is_first=earlier is None)
    cost = earlier or Cost(resource=resource, product=product)
    if basis == Cost.Basis.BASE_AUCTION and not resource.cleared_in_base_auction:
        raise DomainError("Only a unit that cleared in the base auction may use its price (IX.2.1).", field="basis")
    if basis == Cost.Basis.DOCUMENTED and asked is None:
        raise DomainError("Give the cost that your documents show.", field="asked")
    if basis == Cost.Basis.DOCUMENTED and not (explanation.strip() or paper or cost.paper):
        raise DomainError("Explain the costs, or attach the documents (IX.2.2).", field="explanation")
    body = {"product": product.code, "basis": basis, "asked": asked, "explanation": explanation}
    if paper:
        body["paper_sha256"] = hashlib.sha256(paper.read()).hexdigest()
        _attach(cost, paper)
    cost.basis, cost.asked, cost.explanation = basis, asked, explanation
    cost.status, cost.note = Cost.Status.PROPOSED, ""
    cost.version += earlier is not None
    cost.save()
    note_on(actor, resource, "cost-proposed", body)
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
    cost.answered_in_review = _lock_proposal(cost, version)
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
    note_on(actor, cost.resource, "cost-agreed", {**body, **figures, "product_uuid": cost.product_id})
    if unasked or cost.answered_in_review:
        _tell_of(cost, "changed its answer on" if unasked else "given its figure for")


def why_not_decline(cost: Cost) -> str:
    if cost.status == Cost.Status.AGREED:
        return "This cost is already agreed."
    if cost.basis == Cost.Basis.DEFAULT and rules_of(cost.product.auction).waits_for_elected_costs:
        return "A seller has a right to the default cost (IX.2.1). Give its figures."
    return ""


@transaction.atomic
def decline_cost(*, actor: Actor, cost: Cost, version: int, reason: str) -> None:
    """Where an election never becomes zero, a unit that may not use the base auction's price gets the default cost."""
    _lock_proposal(cost, version)
    if refusal := why_not_decline(cost):
        raise DomainError(refusal)
    cost.note = require_reason(reason)
    if cost.is_election and rules_of(cost.product.auction).waits_for_elected_costs:
        cost.basis, cost.version = Cost.Basis.DEFAULT, cost.version + 1
    else:
        cost.status = Cost.Status.DECLINED
    cost.save()
    note_on(actor, cost.resource, "cost-declined", {"product": cost.product.code, "grounds": cost.note})
    _tell_of(cost, "declined")


def send_back(actor: Actor, resource: Resource) -> None:
    """What the monitor agreed, or is reading, was for the resource as it was before a change."""
    for cost in resource.costs.select_related("product"):
        if cost.agreed is not None:
            note_on(actor, resource, "cost-lapsed", {"product": cost.product.code, "product_uuid": cost.product_id})
            cost.status, cost.note = Cost.Status.PROPOSED, ""
            news = "A changed resource's cost-based offer is back with you."
            notices.tell_role(resource.seat.auction, Role.MONITOR, news)
        cost.agreed, cost.version = None, cost.version + 1
        cost.save()


def _check_schedule(auction: Auction, *, is_first: bool) -> None:
    """A first proposal is cost data. Another contests the monitor's figure, which has a later deadline."""
    opens_at = selectors.deadlines(auction).get(Deadline.Key.COSTS_OPEN)
    if opens_at and clock.now() < opens_at:
        raise DomainError(f"Cost data can be entered from {local_stamp(auction, opens_at)}.", rule="too-early")
    require_in_time(auction, Deadline.Key.COSTS if is_first else Deadline.Key.CONTEST)


def _attach(cost: Cost, paper: UploadedFile) -> None:
    if cost.paper:
        if cost.earlier_papers.count() + 1 >= MOST_PAPERS:
            raise DomainError(f"A cost-based offer takes at most {MOST_PAPERS} documents.", field="paper")
        cost.earlier_papers.create(version=cost.version, paper=cost.paper.name, paper_name=cost.paper_name)
    cost.paper, cost.paper_name = paper, paper.name or "costs"


def _lock_proposal(cost: Cost, version: int) -> bool:
    """Whether this is an answer after the close."""
    auction = cost.product.auction
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    cost.refresh_from_db()
    is_late = selectors.may_answer_late(cost)
    if not is_late:
        lock_before_close(auction)
    if version != cost.version:
        raise DomainError("The seller has changed its proposal or its resource since you opened it. Look at it again.")
    return is_late


def _given(amount: Decimal | None, field: str) -> Decimal:
    if amount is None:
        raise DomainError("This basis needs this figure.", field=field)
    return amount


def _tell_of(cost: Cost, done: str) -> None:
    news = f"The market monitor has {done} your cost-based offer for {cost.resource}, {cost.product}."
    notices.tell_seller(cost.resource.seat, f"{news} See what now stands under Resources.")
