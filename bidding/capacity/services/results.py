"""Clearing each year, the monitor's certification, and the final figures that adjust a transfer."""

from collections.abc import Mapping
from decimal import Decimal

from django.db import transaction

from accounts.actors import SYSTEM, Actor
from auction import feeds, record
from auction.models import Auction, Award, Product
from auction.services import lifecycle
from auction.services.locking import lock
from backbone import jobs
from backbone.errors import DomainError, require_reason
from bidding.capacity import export, selectors
from bidding.capacity.models import Clearing, Resource, Transfer, Window
from bidding.capacity.rules import rules_of
from bidding.capacity.services import notices
from bidding.capacity.services.rulings import lock_review
from clearing import capacity_codec
from clearing.capacity import CapacityScenario, clear_scenario
from clearing.scenario import parse_scenario
from documents.record.capacity import offer_id

CERTIFICATIONS = {  # IX.5.3
    "competitive": "The result is competitive.",
    "test": "The three pivotal supplier test was applied correctly.",
    "prices": "The clearing prices were calculated accurately.",
    "fair": "No participant was given undue preference.",
}


@transaction.atomic
def start_clearing(*, actor: Actor, auction: Auction, reason: str = "", ask_for_reason: bool = False) -> None:
    """With `ask_for_reason`, a seller's time to correct its revision is cut short only on a recorded reason."""
    lock_review(auction)
    if obstacles := selectors.obstacles_to_clearing(auction, recheck=True):
        raise DomainError(" ".join(obstacles))
    cut_short, reason = selectors.open_corrections(auction), reason.strip()
    if cut_short and ask_for_reason and not reason:
        sentence = "A seller may still correct its revision. Wait until its time ends, or give a reason for the record."
        raise DomainError(sentence, rule="corrections-open", field="reason")
    for finding in cut_short:
        news = f"The offers have gone to be cleared, so your revision of {finding.resource} can no longer be corrected."
        notices.tell_seller(finding.resource.seat, news)
    Window.objects.filter(auction=auction).update(state=Window.State.CLEARING)
    body = {"heads": record.heads(auction), **({"reason": reason} if reason else {})}
    record.append(auction, "clearing-started", body, actor=actor)
    for product in auction.products.all():
        jobs.enqueue(clear_year, product_id=str(product.id))
    feeds.tell_all(auction)


def clear_year(*, product_id: str) -> None:
    """The last year to clear closes the auction."""
    product = Product.objects.select_related("auction").get(pk=product_id)
    auction = product.auction
    lock(auction)
    if auction.status != Auction.Status.LIVE or Clearing.objects.filter(product=product).exists():
        return
    scenario = parse_scenario(export.scenario(product))
    assert isinstance(scenario, CapacityScenario)
    result = clear_scenario(scenario)
    Clearing.objects.create(
        product=product,
        price=result.price,
        offered_mw=sum((block.mw for offer in scenario.offers for block in offer.blocks), Decimal(0)),
        cleared_mw=scenario.requirement - result.unfilled,
        result=capacity_codec.full_result_to_json(result),
    )
    body = {"product": product.code, "result": capacity_codec.result_to_json(result)}
    record.append(auction, "year-cleared", body, actor=SYSTEM)
    if not auction.products.filter(capacity_clearing=None).exists():
        _award(auction)


@transaction.atomic
def certify(*, actor: Actor, auction: Auction, remarks: str = "") -> None:
    _lock_cleared(auction)
    statement = " ".join([*CERTIFICATIONS.values(), remarks.strip()]).strip()
    lifecycle.mark_certified(actor=actor, auction=auction, statement=statement)
    notices.announce(auction, "The market monitor has certified the result.")


@transaction.atomic
def decline(*, actor: Actor, auction: Auction, reason: str) -> None:
    """An uncertified result never becomes final (IX.5.3). Saying so for good frees the sellers' security."""
    _lock_cleared(auction)
    lifecycle.mark_decided(actor=actor, auction=auction, accept=False, grounds=require_reason(reason))


@transaction.atomic
def set_final_share(
    *, actor: Actor, transfer: Transfer, share: Decimal, reason: str, figures: Mapping[str, Decimal] | None = None
) -> None:
    """`share` is the unforced MW that an installed MW gives under the year's final `figures` (VIII.3.4)."""
    auction, seat = transfer.award.auction, transfer.award.seat
    lock(auction, Auction.Status.CLOSED)
    if not auction.certified_at:
        raise DomainError("Transfers are adjusted only once the result is certified.")
    transfer.final_share = share
    transfer.save()
    body = {
        "product": transfer.award.product.code,
        "name": transfer.resource.name,
        "figures": figures or {},
        "share": share,
        "installed_mw": transfer.installed_mw,
        "shortfall_mw": transfer.shortfall_mw,
        "reason": require_reason(reason),
    }
    record.append(auction, "transfer-adjusted", body, actor=actor, company_id=seat.company_id)
    notices.tell_seller(seat, f"The final figures for {transfer.resource} in {transfer.award.product} are in.")


def _lock_cleared(auction: Auction) -> None:
    lock(auction)
    if auction.status in (Auction.Status.SETUP, Auction.Status.LIVE):
        raise DomainError("There is no result to certify until the offers are cleared.")


def _award(auction: Auction) -> None:
    listed = Resource.objects.filter(seat__auction=auction).select_related("seat")
    resources = {offer_id(resource.seat.code, resource.name): resource for resource in listed}
    clearings = list(selectors.clearings(auction).defer(None))
    awards = [
        Award(
            auction=auction,
            product=clearing.product,
            seat=resources[won["offer"]].seat,
            price=Decimal(clearing.result["price"]),
            mw=Decimal(won["mw"]),
            resource=won["offer"],
        )
        for clearing in clearings
        for won in clearing.result["awards"]
    ]
    Window.objects.filter(auction=auction).update(state=Window.State.CLEARED)
    unfilled = {clearing.product.code: Decimal(clearing.result["unfilled"]) for clearing in clearings}
    lifecycle.mark_closed(auction=auction, awards=awards, unfilled=unfilled)
    Transfer.objects.bulk_create(Transfer(award=award, resource=resources[award.resource]) for award in awards)
    if rules_of(auction).tell_on_clearing:
        news = "The offers are cleared. The result is under Result, and is not final until the monitor certifies it."
        notices.announce(auction, news)
