"""Reading a capacity auction. Whatever takes a viewer returns only what that person may see."""

from datetime import datetime, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from applications.selectors import bars_to_waiver, package_problems
from auction.access import Viewer
from auction.formats import CAPACITY_WINDOW
from auction.models import Auction, Product, Role, Seat
from auction.procedure import Totals
from backbone import clock, heartbeat
from backbone.formatting import counted, stamp
from bidding.capacity import lots
from bidding.capacity.models import Clearing, Cost, Deadline, Finding, Offer, Package, Resource, Transfer, Window
from bidding.capacity.rules import rules_of

STAFF = (Role.MANAGER, Role.MONITOR, Role.COMMISSION)


def public_totals(auction: Auction) -> list[Totals] | None:
    """None until the monitor has certified the result (Appendix 5)."""
    if (
        not auction.uses(CAPACITY_WINDOW)
        or auction.is_trial
        or not auction.certified_at
        or auction.decision == Auction.Decision.REJECTED
    ):
        return None
    return totals(auction)


def totals(auction: Auction) -> list[Totals]:
    return [Totals(each.product, each.price, each.offered_mw, each.cleared_mw) for each in clearings(auction)]


def window_of(auction: Auction) -> Window | None:
    return Window.objects.filter(auction=auction).first()


def deadlines(auction: Auction) -> dict[str, datetime]:
    """Those that the manager has set, by `Deadline.Key`."""
    return dict(Deadline.objects.filter(auction=auction).values_list("key", "at"))


def is_sealed(auction: Auction) -> bool:
    """Whether offers are still hidden from everyone but their seller. A cancelled window's stay so."""
    return (
        auction.uses(CAPACITY_WINDOW) and not Window.objects.filter(auction=auction, closed_at__isnull=False).exists()
    )


def in_review(auction: Auction) -> bool:
    reviewing = Window.objects.filter(auction=auction, state=Window.State.REVIEW)
    return auction.status == Auction.Status.LIVE and reviewing.exists()


def takes_changes(auction: Auction) -> bool:
    """Whether resources and costs may still change."""
    return auction.status in (Auction.Status.SETUP, Auction.Status.LIVE) and is_sealed(auction)


def resources_for(viewer: Viewer) -> QuerySet[Resource]:
    resources = Resource.objects.filter(seat__auction=viewer.auction).select_related("seat__company")
    return resources if viewer.role in STAFF else resources.filter(seat=viewer.own_seat)


def approved_resources(seat: Seat) -> QuerySet[Resource]:
    return seat.resources.filter(status=Resource.Status.APPROVED)


def costs_for(viewer: Viewer) -> QuerySet[Cost]:
    costs = Cost.objects.filter(product__auction=viewer.auction).select_related("resource__seat__company", "product")
    return costs if viewer.role == Role.MONITOR else costs.filter(resource__seat=viewer.own_seat)


def open_proposals(auction: Auction) -> QuerySet[Cost]:
    proposed = Cost.objects.filter(product__auction=auction, status=Cost.Status.PROPOSED)
    return proposed.exclude(resource__status=Resource.Status.DISCARDED).select_related("resource__seat", "product")


def open_elections(auction: Auction) -> QuerySet[Cost]:
    """Timely elections that lack the monitor's figure, where the rulebook does not let them become zero."""
    proposed = open_proposals(auction).exclude(basis=Cost.Basis.DOCUMENTED)
    return proposed if rules_of(auction).waits_for_elected_costs else proposed.none()


def awaited_costs(auction: Auction) -> list[Cost]:
    """The open elections that the clearing waits for: those of units that are on offer."""
    elections = open_elections(auction).exclude(resource__seat__package__verdict=Package.Verdict.REJECTED)
    return [cost for cost in elections if offered_lot(cost.resource, cost.product, revised=False)]


def may_answer_late(cost: Cost) -> bool:
    """In the review the monitor gives the figures that elections lack, and may correct those."""
    auction = cost.product.auction
    if not (cost.is_election and rules_of(auction).waits_for_elected_costs and in_review(auction)):
        return False
    return cost.status == Cost.Status.PROPOSED or cost.answered_in_review


def agreed_costs(seat: Seat, product: Product) -> dict[str, Decimal | None]:
    costs = Cost.objects.filter(resource__seat=seat, product=product)
    return {str(resource): agreed for resource, agreed in costs.values_list("resource_id", "agreed")}


def standing_offers(auction: Auction) -> QuerySet[Offer]:
    """Each seller's last offer of the window for each year. One with no lots is a withdrawal."""
    offers = Offer.objects.filter(product__auction=auction, revises=None)
    later = offers.filter(seat=OuterRef("seat"), product=OuterRef("product"), number__gt=OuterRef("number"))
    return offers.filter(~Exists(later))


def standing_offer(seat: Seat, product: Product) -> Offer | None:
    return seat.capacity_offers.filter(product=product, revises=None).last()


def revisions(auction: Auction) -> QuerySet[Offer]:
    """Oldest first: a resource's last one counts."""
    return Offer.objects.filter(product__auction=auction, revises__isnull=False)


def last_revision(finding: Finding) -> Offer | None:
    """None also if the ruling has voided it."""
    return None if finding.voids_revision else finding.revisions.last()


def offered_lot(resource: Resource, product: Product, *, revised: bool = True) -> lots.Lot | None:
    offer = standing_offer(resource.seat, product)
    offers = [offer] if offer else []
    if revised:
        offers += resource.seat.capacity_offers.filter(
            product=product, revises__resource=resource, revises__voids_revision=False
        )
    found = [lot for each in offers for lot in each.lots if lot["resource"] == str(resource.id)]
    return found[-1] if found else None


def warnings(seat: Seat, product: Product, offered: list[lots.Lot], *, whole: bool = True) -> list[str]:
    """What a seller should know before it confirms. `whole` is false for the revision of one resource."""
    rules, costs = rules_of(seat.auction), agreed_costs(seat, product)
    resources = {str(resource.id): resource for resource in approved_resources(seat)}
    awaited = {cost.resource_id for cost in open_elections(seat.auction).filter(resource__seat=seat, product=product)}
    found = []
    for lot in offered:
        resource = resources.pop(lot["resource"])
        sentences = lots.price_warnings(
            lot,
            resource,
            costs.get(lot["resource"]),
            rules.cap(product),
            rules.mitigation,
            awaited=resource.id in awaited,
        )
        if whole:
            flags = lots.flags(lot, resource, product, rules, lots.total_mw(offered))
            sentences += [f"The market monitor will rule on this offer. {cause}" for cause in flags.values()]
        found += [f"{resource}: {sentence}" for sentence in sentences]
    if whole and offered and resources:
        found.append(f"Nothing is offered from {', '.join(map(str, resources.values()))}.")
    return found


def findings(auction: Auction) -> QuerySet[Finding]:
    return Finding.objects.filter(product__auction=auction).select_related("resource__seat__company", "product")


def findings_for(viewer: Viewer) -> QuerySet[Finding]:
    every = findings(viewer.auction)
    return every if viewer.role in STAFF else every.filter(resource__seat=viewer.own_seat).exclude(outcome="")


def is_over_limit(finding: Finding) -> bool:
    """Whether the offer is still above the limit of a ruling that calls for its revision."""
    if finding.revise_until is None or finding.price is None:
        return False
    lot = offered_lot(finding.resource, finding.product)
    return lot is not None and max(lots.prices(lot)) > finding.price


def has_time_to_revise(finding: Finding) -> bool:
    return finding.revise_until is not None and clock.now() < finding.revise_until


def awaits_revision(finding: Finding) -> bool:
    return has_time_to_revise(finding) and is_over_limit(finding)


def lost_to_outage(finding: Finding) -> bool:
    """Whether a time to revise ran out unused after the site was down in it. Only a new ruling can remove the offer."""
    until, now = finding.revise_until, clock.now()
    if until is None or now < until or not is_over_limit(finding):
        return False
    ruled_at = until - timedelta(hours=rules_of(finding.product.auction).revision_hours)
    return heartbeat.service_between(ruled_at, until, now) is not heartbeat.Service.UNBROKEN


def findings_that_matter(auction: Auction) -> QuerySet[Finding]:
    return findings(auction).exclude(resource__seat__package__verdict=Package.Verdict.REJECTED)


def open_corrections(auction: Auction) -> list[Finding]:
    """The rulings that a revision has met, while its seller still has time to correct it."""
    return [each for each in findings_that_matter(auction) if has_time_to_revise(each) and not is_over_limit(each)]


def owners(auction: Auction) -> dict[str, str]:
    grouped = Package.objects.filter(seat__auction=auction).exclude(owner="")
    return dict(grouped.values_list("seat__code", "owner"))


def faults_now(seat: Seat) -> list[str]:
    """What the seller had not sent by the close. The utility's rating and the check of its security may come later."""
    window = window_of(seat.auction)
    return package_problems(seat.auction, seat.company, at=window.closed_at if window else None)


def unwaivable(seat: Seat) -> list[str]:
    """The faults that the manager may not waive (V.1.2). There are none before the close."""
    window = window_of(seat.auction)
    return bars_to_waiver(seat.auction, seat.company, window.closed_at) if window and window.closed_at else []


def obstacles_to_clearing(auction: Auction, *, recheck: bool = False) -> list[str]:
    """`recheck` also looks for faults that have come to light since the close."""
    offering = standing_offers(auction).filter(total_mw__gt=0).values("seat")
    packages = Package.objects.filter(seat__in=offering, verdict="").select_related("seat__company")
    faulty = [package for package in packages if package.problems or (recheck and faults_now(package.seat))]
    found = [f"The manager has yet to accept or reject the package of {package.seat}." for package in faulty]
    for package in Package.objects.filter(seat__in=offering, verdict=Package.Verdict.ACCEPTED):
        if bars := unwaivable(package.seat):
            found.append(f"The package of {package.seat} cannot stay accepted. {' '.join(bars)}")
    if awaited := len(awaited_costs(auction)):
        found.append(f"The monitor has yet to give its figure for {counted(awaited, 'elected cost')}.")
    relevant = list(findings_that_matter(auction))
    if unruled := sum(not finding.outcome for finding in relevant):
        found.append(f"The monitor has yet to make {counted(unruled, 'ruling')}.")
    for finding in relevant:
        seat, resource = finding.resource.seat, finding.resource
        if awaits_revision(finding):
            found.append(f"{seat} may revise {resource} until {stamp(finding.revise_until)}.")
        elif lost_to_outage(finding):
            found.append(f"The site was down while {seat} could revise {resource}, so the monitor must rule again.")
    return found


def clearings(auction: Auction) -> QuerySet[Clearing]:
    cleared = Clearing.objects.filter(product__auction=auction).select_related("product")
    return cleared.defer("result").order_by("product__position")


def sees_result(viewer: Viewer) -> bool:
    """Staff check the result. Sellers and the utility learn it once it is final, or on clearing if the rules say so."""
    auction = viewer.auction
    if not auction.uses(CAPACITY_WINDOW) or not auction.closed_at:
        return False
    told_early = rules_of(auction).tell_on_clearing and not auction.rejection
    return viewer.role in STAFF or told_early or auction.certified_at is not None


def transfers_for(viewer: Viewer) -> QuerySet[Transfer]:
    transfers = (
        Transfer.objects.filter(award__auction=viewer.auction) if sees_result(viewer) else Transfer.objects.none()
    )
    if viewer.role not in (*STAFF, Role.UTILITY):
        transfers = transfers.filter(award__seat=viewer.own_seat)
    related = transfers.select_related("award__product", "award__seat__company", "resource")
    return related.order_by("award__product__position", "award__seat__company__name", "resource__name")
