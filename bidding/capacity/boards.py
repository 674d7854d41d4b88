"""What the pages show, put together from the selectors. Only `offer_book` and `analysis` hold others' prices."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any

from auction import feeds
from auction.access import Viewer
from auction.models import Auction, Product, Role, Seat
from bidding.capacity import selectors
from bidding.capacity.models import Clearing, Offer, Package, Resource
from bidding.capacity.rules import rules_of
from clearing.capacity import CapacityResult, Step
from clearing.capacity_codec import full_result_from_json
from documents.charts import Chart, Guide, Point, Series, to_svg

MOST_STEPS_LISTED = 500


@dataclass(frozen=True)
class Delivery:
    """One delivery year, with the viewer's own standing offer if it is a seller."""

    product: Product
    cap: Decimal
    offer: Offer | None


def deliveries(viewer: Viewer) -> list[Delivery]:
    rules, products = rules_of(viewer.auction), viewer.auction.products.all()
    own = selectors.standing_offers(viewer.auction).filter(seat=viewer.seat) if viewer.seat else Offer.objects.none()
    offers = {offer.product_id: offer for offer in own.select_related("confirmed_by")}
    return [Delivery(product, rules.cap(product), offers.get(product.id)) for product in products]


def sellers(auction: Auction) -> list[dict[str, Any]]:
    """Who has offered, and when. No price or quantity is read."""
    standing = selectors.standing_offers(auction).filter(total_mw__gt=0)
    times = {(seat, product): at for seat, product, at in standing.values_list("seat", "product", "confirmed_at")}
    products, connected = list(auction.products.all()), feeds.connected_companies(auction)
    packages = {package.seat_id: package for package in Package.objects.filter(seat__auction=auction)}
    return [
        {
            "seat": seat,
            "connected": seat.company_id in connected,
            "offered_at": [times.get((seat.id, product.id)) for product in products],
            "package": packages.get(seat.id),
        }
        for seat in seats(auction)
    ]


def seats(auction: Auction) -> list[Seat]:
    return list(auction.seats.select_related("company", "package").order_by("company__name"))


def offer_book(viewer: Viewer, product: Product) -> list[Offer]:
    """The offers that stood at the close, with any revisions. Empty until then."""
    if viewer.role not in selectors.STAFF or selectors.is_sealed(viewer.auction):
        return []
    offers = selectors.standing_offers(viewer.auction) | selectors.revisions(viewer.auction)
    related = offers.filter(product=product, total_mw__gt=0).select_related("seat__company", "seat__package")
    return list(related.order_by("seat__company__name", "number"))


def resource_rows(viewer: Viewer) -> list[dict[str, Any]]:
    """Each resource with its cost for each year, for those who may see costs."""
    sees_costs = viewer.role in (Role.BIDDER, Role.MONITOR)
    costs = {(each.resource_id, each.product_id): each for each in selectors.costs_for(viewer)} if sees_costs else {}
    products = list(viewer.auction.products.all()) if sees_costs else []
    unfixed = viewer.auction.status == Auction.Status.SETUP
    return [
        {
            "resource": resource,
            "may_change": unfixed or resource.status != Resource.Status.APPROVED,
            "costs": [(product, costs.get((resource.id, product.id))) for product in products],
        }
        for resource in selectors.resources_for(viewer).order_by("seat__company__name", "name")
    ]


def years_won(viewer: Viewer) -> list[dict[str, Any]]:
    transfers = defaultdict(list)
    for transfer in selectors.transfers_for(viewer):
        transfers[transfer.award.product_id].append(transfer)
    return [
        {
            "clearing": clearing,
            "product": clearing.product,
            "transfers": (won := transfers[clearing.product_id]),
            # Until the release a seller learns only the prices that it is paid (X.3.1, X.3.3).
            "shows_price": bool(won or viewer.seat is None or viewer.auction.released_at),
            "mw": sum((transfer.mw for transfer in won), Decimal(0)),
            "installed_mw": sum((transfer.installed_mw for transfer in won), Decimal(0)),
            "revenue": sum((transfer.revenue for transfer in won), Decimal(0)),
        }
        for clearing in selectors.clearings(viewer.auction)
    ]


def analysis(clearing: Clearing) -> dict[str, Any]:
    """The curves, the tests and the marginal offer, with companies' names in place of their codes."""
    product, result = clearing.product, full_result_from_json(clearing.result)
    companies = {seat.code: str(seat) for seat in seats(product.auction)}
    members = defaultdict(list)
    owners = selectors.owners(product.auction)
    for code, name in companies.items():
        members[owners.get(code, code)].append(name)
    names = {owner: " + ".join(group) for owner, group in members.items()}

    def described(step: Step) -> dict[str, Any]:
        code, _, resource = step.offer.partition("/")
        return {"step": step, "seller": companies[code], "resource": resource}

    return {
        "result": result,
        "chart": to_svg(_supply_chart(product, result)),
        "tests": [
            {"test": test, "seller": names[test.seller], "others": [(names[s], mw) for s, mw in test.largest_others]}
            for test in sorted(result.tests, key=lambda each: -each.own)
        ],
        "marginal": [described(step) for step in result.marginal[:MOST_STEPS_LISTED]],
        "curves": [
            (title, len(curve), [described(step) for step in curve[:MOST_STEPS_LISTED]])
            for title, curve in (("After mitigation", result.curve_after), ("Before mitigation", result.curve_before))
        ],
    }


def _supply_chart(product: Product, result: CapacityResult) -> Chart:
    def points(curve: tuple[Step, ...]) -> list[Point]:
        # A price far above the cap would flatten the rest of the chart.
        steps = [step for step in curve if step.price <= result.cap]
        firsts = [next(tie) for _, tie in groupby(steps, key=lambda step: step.price)]
        starts: list[Point] = [(step.cumulative_mw - step.mw, step.price) for step in firsts]
        return [*starts, (steps[-1].cumulative_mw, steps[-1].price)] if steps else []

    return Chart(
        f"Supply within the cap, {product}",
        "step",
        [Series("After mitigation", points(result.curve_after)), Series("As offered", points(result.curve_before))],
        x_label="Unforced capacity (MW)",
        y_label="Price ($/MW-day)",
        guides=[Guide("Requirement", x=product.requirement_mw), Guide("Price cap", y=result.cap)],
        from_zero=True,
        empty="Nothing was offered within the cap",
    )
