"""What the pages show, from the selectors. Only `offer_book`, `sensitivity` and `analysis` hold others' prices."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

from applications.selectors import deadlines_of
from auction import feeds
from auction.access import Viewer
from auction.models import Auction, Product, Role, Seat
from bidding.capacity import counting, selectors
from bidding.capacity.models import Clearing, Deadline, Finding, Offer, Package, Resource
from bidding.capacity.rules import rules_of, terms_of
from clearing.capacity import CapacityResult, Step
from clearing.capacity_codec import full_result_from_json
from clearing.replay import replay
from documents.charts import Chart, Guide, Point, Series, to_svg
from documents.record.capacity import scenario_of

MOST_STEPS_LISTED = 500


@dataclass(frozen=True)
class Delivery:
    """One delivery year, with the viewer's own standing offer if it is a seller."""

    product: Product
    cap: Decimal
    offer: Offer | None
    counted: counting.Counted | None = None


def deliveries(viewer: Viewer) -> list[Delivery]:
    rules, found = rules_of(viewer.auction), []
    for product in viewer.auction.products.all():
        own = next(iter(counting.counted(product, viewer.seat)), None) if viewer.seat else None
        found.append(Delivery(product, rules.cap(product), own.offer if own else None, own))
    return found


def schedule(auction: Auction) -> list[tuple[datetime, str]]:
    """Every date that is set, in order."""
    dates = [(at, str(Deadline.Key(key).label)) for key, at in selectors.deadlines(auction).items()]
    dates += [(at, f"{title} is due") for title, at in deadlines_of(auction).items()]
    if window := selectors.window_of(auction):
        dates.append((window.closes_at, "The offer window closes"))
    elif auction.starts_at:
        dates.append((auction.starts_at, "The offer window is to open"))
    return sorted(dates)


def ruling_rows(viewer: Viewer) -> list[dict[str, Any]]:
    reviewing, rejected = selectors.in_review(viewer.auction), counting.rejected_sellers(viewer.auction)
    return [
        {
            "finding": finding,
            "ruling": counting.ruling_on(finding),
            "revision": finding.revisions.last(),
            "is_moot": (is_moot := finding.resource.seat.code in rejected),
            "over_limit": selectors.is_over_limit(finding),
            "may_revise": reviewing and not is_moot and selectors.has_time_to_revise(finding),
        }
        for finding in selectors.findings_for(viewer)
    ]


def sensitivity(finding: Finding, floor: Decimal) -> tuple[str | None, str | None]:
    """The year's price under the other rulings so far: with this offer as it is, and with it raised to `floor`."""
    product, auction = finding.product, finding.product.auction
    year, terms = counting.year_of(product), terms_of(product, rules_of(auction))

    def price_if(outcome: str) -> str | None:
        year.rulings[str(finding.id)] = {"resource": str(finding.resource_id), "outcome": outcome, "price": floor}
        scenario = scenario_of(
            terms, year, rejected=counting.rejected_sellers(auction), owners=selectors.owners(auction)
        )
        price: str | None = replay(scenario)["price"]
        return price

    return price_if(Finding.Outcome.PASS), price_if(Finding.Outcome.RAISE)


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
    years = list(viewer.auction.products.all())
    products = years if sees_costs else []
    listed = selectors.resources_for(viewer).exclude(status=Resource.Status.DISCARDED)
    unfixed = viewer.auction.status == Auction.Status.SETUP
    return [
        {
            "resource": resource,
            "may_change": unfixed or resource.status != Resource.Status.APPROVED,
            "years": [(year, resource.outage_in(year), resource.unforced_mw_in(year)) for year in years],
            "costs": [(product, costs.get((resource.id, product.id))) for product in products],
        }
        for resource in listed.order_by("seat__company__name", "name")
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
            "is_replaced": clearing.result.get("replaced_price") is not None,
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
