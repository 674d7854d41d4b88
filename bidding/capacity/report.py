"""A capacity auction's part of the confidential report."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils import timezone

from auction.models import Auction
from auction.procedure import Concern
from auction.selectors.report import BID_ROWS, CAPACITY_PRICE, Part, capacity_chart, megawatts
from backbone.formatting import money, stamp
from bidding.capacity import counting, history, selectors
from bidding.capacity.models import Finding, Package, Transfer
from documents.cells import Cell, Sheet


def parts(auction: Auction) -> Iterator[Part]:
    """Without sellers' costs and pivotal tests, which the commission's pages do not show either."""
    years = list(selectors.clearings(auction))
    yield Sheet(
        "Delivery years",
        ["Year", CAPACITY_PRICE, *map(megawatts, ("Required", "Offered", "Cleared", "Unfilled"))],
        [
            [y.product.name, y.price, y.product.requirement_mw, y.offered_mw, y.cleared_mw, y.product.unfilled]
            for y in years
        ],
        notes=[
            "Offered leaves out rejected packages and removed offers, and includes blocks above the price cap.",
            *(
                f"{y.product.name}: the monitor's replacement price is paid. The offers alone give {money(own)}."
                for y in years
                if (own := y.result.get("replaced_price"))
            ),
        ],
    )
    yield capacity_chart([(y.product.name, y.offered_mw, y.cleared_mw) for y in years])
    transfers = Transfer.objects.filter(award__auction=auction).order_by("award__product__position", "resource__name")
    yield Sheet(
        "Awards",
        ["Year", "Seller", "Resource", megawatts("Cleared"), CAPACITY_PRICE],
        [
            [t.award.product.name, str(t.award.seat), t.resource.name, t.award.mw, t.award.price]
            for t in transfers.select_related("award__product", "award__seat__company", "resource")
        ],
    )
    changed = [each for year in years for each in counting.counted(year.product) if each.offer.lots and each.changes]
    yield Sheet(
        "Offers changed or left out",
        ["Year", "Seller", megawatts("Confirmed"), megawatts("Counted"), "Why"],
        [
            [c.offer.product.name, str(c.offer.seat), c.offer.total_mw, c.total_mw, "\n".join(c.changes)]
            for c in changed
        ],
    )
    yield Sheet(
        "Monitor's rulings",
        ["Year", "Seller", "Resource", "Flag", "Ruling", CAPACITY_PRICE, "Grounds"],
        [_ruling(finding) for finding in selectors.findings(auction)],
    )


def concerns(auction: Auction) -> Iterator[Concern]:
    rejected = Package.objects.filter(seat__auction=auction, verdict=Package.Verdict.REJECTED)
    for package in rejected.select_related("seat__company").order_by("seat__company__name"):
        yield Concern("Rejected package", f"{package.seat}. Reason: {package.reason}")
    for finding in selectors.findings_that_matter(auction).exclude(outcome=Finding.Outcome.PASS):
        offer = f"{finding.resource.seat}, {finding.resource.name}, {finding.product}"
        yield Concern("Monitor's ruling", f"{offer}. {counting.ruling_on(finding)}")


def bid_rows(auction: Auction) -> Sheet:
    """A row for each block of each confirmed offer, as it was offered. Its fate is that of the whole offer."""
    fates = [(seat, fate) for seat in auction.seats.select_related("company") for fate in counting.fates(seat)]
    rows: list[list[Cell]] = []
    for seat, fate in sorted(fates, key=lambda pair: pair[1].offer.confirmed_at):
        offer = fate.offer
        start: list[Cell] = [timezone.localtime(offer.confirmed_at), str(seat), offer.confirmation, fate.word]
        for lot in offer.lots:
            blocks = [(Decimal(block["mw"]), Decimal(block["price"])) for block in lot["blocks"]]
            rows += [[*start, offer.product.name, lot["name"], *block] for block in blocks]
    titles = ["Time", "Seller", "Confirmation", "Fate", "Year", "Resource"]
    return Sheet(BID_ROWS, [*titles, megawatts("Offered"), CAPACITY_PRICE], rows)


def _ruling(finding: Finding) -> list[Cell]:
    earlier = [f"Replaced, of {stamp(each.at)}: {each.text}" for each in history.of_finding(finding)[1:]]
    return [
        finding.product.name,
        str(finding.resource.seat),
        finding.resource.name,
        f"{finding.get_kind_display()}. {finding.cause}",
        counting.ruling_on(finding),
        finding.price,
        "\n".join([finding.grounds, *earlier]),
    ]
