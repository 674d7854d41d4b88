"""Between the close and the clearing: packages, affiliates, and the monitor's rulings (VIII.1, IX.3, IX.4)."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction

from accounts.actors import SYSTEM, Actor
from applications.selectors import disqualifications
from auction import feeds, record
from auction.models import Auction, Product, Seat
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError, require_reason
from backbone.formatting import money
from bidding.capacity import lots, selectors
from bidding.capacity.models import Finding, Package, Resource
from bidding.capacity.rules import rules_of
from bidding.capacity.services import notices
from bidding.notices import local_stamp

Outcome = Finding.Outcome
# VIII.2.2 gives planned generation its chance to revise before it can be removed.
OUTCOMES: dict[str, tuple[Outcome, ...]] = {
    Finding.Kind.PLANNED: (Outcome.PASS, Outcome.REVISE),
    Finding.Kind.MINIMUM: (Outcome.PASS, Outcome.RAISE, Outcome.REPLACE, Outcome.REMOVE),
    Finding.Kind.SELF_SUPPLY: (Outcome.PASS, Outcome.RAISE, Outcome.REPLACE, Outcome.REMOVE),
}
AS_REVISED = "As revised: "
DISQUALIFIES = "Missing or late security disqualifies a seller (V.1.2)."


def lock_review(auction: Auction) -> None:
    lock(auction, Auction.Status.LIVE)
    if not selectors.in_review(auction):
        raise DomainError("This is done after the window closes and before the offers are cleared.")


def flag_offers(auction: Auction) -> None:
    rules = rules_of(auction)
    resources = {str(resource.id): resource for resource in Resource.objects.filter(seat__auction=auction)}
    Finding.objects.bulk_create(
        Finding(resource=resources[lot["resource"]], product=offer.product, kind=kind, cause=cause)
        for offer in selectors.standing_offers(auction).select_related("product")
        for lot in offer.lots
        for kind, cause in lots.flags(lot, resources[lot["resource"]], offer.product, rules, offer.total_mw).items()
    )


def flag_revision(answered: Finding) -> None:
    """A revision must not slip under the minimum offer unseen. An earlier revision's open flags go with it."""
    resource, product = answered.resource, answered.product
    unruled = resource.findings.filter(product=product, outcome="")
    unruled.filter(cause__startswith=AS_REVISED).delete()
    revision, standing = selectors.last_revision(answered), selectors.standing_offer(resource.seat, product)
    if revision and standing:
        found = lots.flags(revision.lots[0], resource, product, rules_of(product.auction), standing.total_mw)
        for kind, cause in found.items():
            if kind != Finding.Kind.PLANNED and not unruled.filter(kind=kind).exists():
                Finding.objects.create(resource=resource, product=product, kind=kind, cause=AS_REVISED + cause)


def disqualify(auction: Auction, closed_at: datetime) -> None:
    """Reject every seller that owed security and had not posted it in time (V.1.2)."""
    for seat in auction.seats.select_related("company"):
        if faults := disqualifications(auction, seat.company, closed_at):
            _give_verdict(SYSTEM, seat, Package.Verdict.REJECTED, " ".join([DISQUALIFIES, *faults]))


@transaction.atomic
def flag_by_hand(*, actor: Actor, resource: Resource, product: Product, kind: str, reason: str) -> Finding:
    """The thresholds only stand in for the tariff, so the monitor may take up an offer that they let by."""
    auction = product.auction
    lock_review(auction)
    if selectors.offered_lot(resource, product) is None:
        raise DomainError(f"{resource} is not offered for {product}.", field="resource")
    if kind == Finding.Kind.PLANNED and resource.kind != Resource.Kind.PLANNED:
        raise DomainError(f"{resource} is not planned generation.", field="kind")
    if resource.findings.filter(product=product, kind=kind).exists():
        raise DomainError("That offer is already flagged for this. Change its ruling instead.", field="kind")
    finding = Finding.objects.create(resource=resource, product=product, kind=kind, cause=require_reason(reason))
    record.append(auction, "offer-flagged", _about(finding), actor=actor)
    feeds.tell_staff(auction)
    return finding


@transaction.atomic
def rule(*, actor: Actor, finding: Finding, outcome: str, grounds: str, price: Decimal | None = None) -> None:
    """A later ruling on the same finding replaces this one. The seller reads the grounds."""
    auction, seat = finding.product.auction, finding.resource.seat
    lock_review(auction)
    voided = Finding.objects.filter(pk=finding.pk).values_list("voids_revision", flat=True).first()
    if voided is None:
        raise DomainError("The seller has revised the offer again, so this flag is gone.")
    if outcome not in OUTCOMES[finding.kind]:
        raise DomainError("The rules do not allow that ruling here.", field="outcome")
    priced = outcome in (Outcome.REVISE, Outcome.RAISE, Outcome.REPLACE)
    if priced and price is None:
        raise DomainError("This ruling needs a price.", field="price")
    if outcome == Outcome.REVISE and price is not None:
        _check_limit(finding, price)
    cap = rules_of(auction).cap(finding.product)
    if outcome == Outcome.REPLACE and price is not None and not 0 < price <= cap:
        raise DomainError(f"A replacement price is above zero and at most the cap, {money(cap)}.", field="price")
    finding.outcome, finding.price, finding.grounds = outcome, price if priced else None, require_reason(grounds)
    finding.revise_until = None
    finding.voids_revision = outcome == Outcome.PASS and finding.revisions.exists()
    if outcome == Outcome.REVISE:
        finding.revise_until = clock.now() + timedelta(hours=rules_of(auction).revision_hours)
    finding.save()
    if voided != finding.voids_revision:
        flag_revision(finding)
    news = f"The market monitor has ruled on your offer of {finding.resource} for {finding.product}."
    if finding.voids_revision:
        news += " What you offered in the window stands, so your revision does not count."
    elif finding.revise_until and selectors.is_over_limit(finding):
        news += f" Revise it by {local_stamp(auction, finding.revise_until)}, or it is removed."
    body = {"outcome": outcome, "price": finding.price, "grounds": finding.grounds, "until": finding.revise_until}
    about = _about(finding) | {"voids_revision": finding.voids_revision}
    record.append(auction, "offer-ruled", about | body, actor=actor, company_id=seat.company_id)
    notices.tell_seller(seat, news)


@transaction.atomic
def judge_package(*, actor: Actor, seat: Seat, accept: bool, reason: str) -> None:
    """Reject a package, or waive its minor faults (VIII.2.1). Either can be undone until the offers are cleared."""
    lock_review(seat.auction)
    if accept and (bars := selectors.unwaivable(seat)):
        raise DomainError(" ".join([DISQUALIFIES, "This cannot be waived:", *bars]), field="verdict")
    _give_verdict(actor, seat, Package.Verdict.ACCEPTED if accept else Package.Verdict.REJECTED, require_reason(reason))


def _give_verdict(actor: Actor, seat: Seat, verdict: Package.Verdict, reason: str) -> None:
    Package.objects.update_or_create(seat=seat, defaults={"verdict": verdict, "reason": reason})
    body = {"bidder": seat.code, "reason": reason}
    record.append(seat.auction, f"package-{verdict}", body, actor=actor, company_id=seat.company_id)
    notices.tell_seller(seat, f"Your offer package is {verdict}. The reason is under Offers.")


@transaction.atomic
def set_affiliates(*, actor: Actor, auction: Auction, groups: Mapping[Seat, str], reason: str) -> None:
    """Sellers with the same group name count as one in the pivotal supplier test. Those left out keep theirs."""
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    if not selectors.is_sealed(auction):
        lock_review(auction)
    for seat, name in groups.items():
        Package.objects.update_or_create(seat=seat, defaults={"group": " ".join(name.split())})
    packages = list(Package.objects.filter(seat__auction=auction).select_related("seat"))
    first: dict[str, str] = {}
    for package in sorted(packages, key=lambda each: each.seat.code):
        package.owner = first.setdefault(package.group.casefold(), package.seat.code) if package.group else ""
    Package.objects.bulk_update(packages, ["owner"])
    body = {"owners": selectors.owners(auction), "reason": require_reason(reason)}
    record.append(auction, "affiliates-set", body, actor=actor)
    feeds.tell_staff(auction)


def _check_limit(finding: Finding, limit: Decimal) -> None:
    lot = selectors.offered_lot(finding.resource, finding.product, revised=False)
    if lot and (highest := max(lots.prices(lot))) <= limit:
        sentence = f"The highest price offered is {money(highest)}. Give a limit below it, or let the offer stand."
        raise DomainError(sentence, field="price")


def _about(finding: Finding) -> dict[str, object]:
    return {
        "finding": finding.id,
        "product": finding.product.code,
        "resource": finding.resource_id,
        "name": finding.resource.name,
        "rule": finding.kind,
        "cause": finding.cause,
    }
