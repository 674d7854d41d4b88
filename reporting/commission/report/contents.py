"""The confidential report's tables and charts, in order. The PDF and the workbook both come from these."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from django.utils import timezone

from auction.models import Auction, Seat
from backbone.formatting import moment, stamp
from bidding import overview
from bidding.board import seats_by_name
from bidding.capacity import selectors as capacity
from bidding.capacity.models import Transfer
from documents.cells import Cell, Column, Sheet
from documents.charts import Chart, Series
from reporting.commission import criteria, selectors
from reporting.commission.watch import acts, bids, explanations
from reporting.commission.watch.competition import Competition

Part = Sheet | Chart
PRICE = Column("Price ($/MWh)", places=2)
CAPACITY_PRICE = Column("Price ($/MW-day)", places=2)


def summary(auction: Auction) -> list[tuple[str, Cell]]:
    facts: list[tuple[str, Cell]] = [
        ("Utility", auction.utility),
        ("Rulebook", auction.rules.name),
        ("Opened", moment(auction.opened_at)),
        ("Closed", moment(auction.closed_at)),
        ("Registered bidders", auction.seats.count()),
        ("Lottery commitment", auction.seed_commitment),
    ]
    if auction.is_trial:
        return facts
    if not auction.is_clock:
        if refusal := selectors.ruling_of(auction):
            return [*facts, ("Certified", f"Declined, {moment(auction.decided_at)}"), ("Grounds", refusal.grounds)]
        return [*facts, ("Certified", moment(auction.certified_at) if auction.certified_at else "Not yet")]
    if findings := selectors.findings_of(auction):
        facts += [("Manager's findings", findings.summary), ("Sent", f"{moment(findings.at)} by {findings.by}")]
        facts.append(("Problems and sanctions", findings.remarks or "None reported."))
    else:
        facts.append(("Manager's findings", "Not yet sent."))
    if ruling := selectors.ruling_of(auction):
        decided = f"{auction.get_decision_display()}, {moment(auction.decided_at)}"
        return [*facts, ("Decision", decided), ("Grounds", ruling.grounds)]
    return [*facts, ("Decision", f"None yet. The window ends {moment(selectors.window_end(auction))}.")]


def parts(auction: Auction) -> Iterator[Part]:
    seats = seats_by_name(auction)
    rows = [[c.criterion, c.source, str(c.state), "\n".join(c.evidence)] for c in criteria.checks(auction)]
    yield Sheet("Criteria", ["Criterion", "Source", "Outcome", "Evidence"], rows)
    yield from _clock_parts(auction, seats) if auction.is_clock else _capacity_parts(auction)
    yield _acts("Interventions", acts.interventions(auction, seats))
    yield _acts("Pauses", acts.pauses(auction, seats))


def every_bid(auction: Auction) -> Sheet:
    """Too long for the PDF."""
    lines = bids.EveryBid(auction, seats_by_name(auction))[::-1]
    rows: list[list[Cell]] = []
    for bid in lines:
        number = bid.round.number if bid.round else None
        rows.append([timezone.localtime(bid.at), number, bid.bidder, bid.fate, "; ".join(bid.parts), bid.note, bid.by])
    return Sheet("Bids", ["Time", "Round", "Bidder", "Fate", "Bid", "Confirmation or refusal", "By"], rows)


def _clock_parts(auction: Auction, seats: list[Seat]) -> Iterator[Part]:
    result = overview.result(auction)
    products, awards = [each.product for each in result], [award for each in result for award in each.awards]
    won: Counter[object] = Counter()
    for award in awards:
        won[award.seat_id] += award.tranches
    yield Sheet(
        "Awards",
        ["Product", "Winner", "Tranches", PRICE],
        [[award.product.name, str(award.seat), award.tranches, award.price] for award in awards],
        total=["Total", None, won.total(), None],
    )
    rows: list[list[Cell]] = []
    for each in result:
        product, bought = each.product, sum(award.tranches for award in each.awards)
        average = sum(award.price * award.tranches for award in each.awards) / Decimal(bought) if bought else None
        unfilled = int(product.unfilled or 0)
        rows.append(
            [
                product.name,
                product.target,
                bought,
                unfilled,
                product.starting_price,
                average,
                product.reservation_missed,
            ]
        )
    prices = [Column("Starting price ($/MWh)", places=2), Column("Average paid ($/MWh)", places=2)]
    yield Sheet("Products", ["Product", "Opening target", "Bought", "Unfilled", *prices, "Reservation missed"], rows)
    yield Sheet(
        "Bidders",
        ["Bidder", "Initial eligibility", "Tranches won", "Removed"],
        [[str(seat), seat.initial_eligibility, won[seat.id], seat.removed_at is not None] for seat in seats],
    )
    figures, competition = overview.round_figures(auction), Competition(auction)
    yield overview.price_chart(products, figures)
    yield overview.supply_chart(figures)
    yield explanations.rounds(products, figures)
    yield from explanations.behind_the_prices(auction, awards)
    yield Sheet(
        "Competition",
        ["Round", "Bidders still in", "HHI", Column("Largest share (%)", places=1), "Pivotal bidders"],
        [[c.round.number, c.bidders, c.hhi, c.largest_share, len(c.pivotal)] for c in competition.concentration()],
    )
    yield Sheet(
        "Pointers",
        ["Pointer", "Bidders", "Detail"],
        [[each.kind, ", ".join(each.bidders), each.detail] for each in competition.pointers()],
        notes=["These are reasons for a closer look, not findings."],
    )


def _capacity_parts(auction: Auction) -> Iterator[Part]:
    """Without sellers' costs and pivotal tests, which the commission's pages do not show either."""
    years = list(capacity.clearings(auction))
    yield Sheet(
        "Delivery years",
        ["Year", CAPACITY_PRICE, *map(megawatts, ("Required", "Offered", "Cleared", "Unfilled"))],
        [
            [y.product.name, y.price, y.product.requirement_mw, y.offered_mw, y.cleared_mw, y.product.unfilled]
            for y in years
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
    yield Sheet(
        "Monitor's rulings",
        ["Year", "Seller", "Resource", "Flag", "Ruling"],
        [
            [f.product.name, str(f.resource.seat), f.resource.name, f.get_kind_display(), f.get_outcome_display()]
            for f in capacity.findings(auction)
        ],
    )


def megawatts(title: str) -> Column:
    return Column(f"{title} (MW)", places=1)


def capacity_chart(years: list[tuple[str, Decimal, Decimal]]) -> Chart:
    offered = Series("Offered", [(year, mw) for year, mw, _ in years])
    cleared = Series("Cleared", [(year, mw) for year, _, mw in years])
    return Chart("Capacity offered and cleared", "bar", [offered, cleared], y_label="MW")


def _acts(title: str, found: list[acts.Act]) -> Sheet:
    rows = [
        [stamp(act.at), act.title, act.by, "\n".join(f"{label}: {value}" for label, value in act.facts), act.reason]
        for act in reversed(found)
    ]
    columns = ["Time", "Act", "By", "Details", "Reason"]
    if any(act.round for act in found):
        columns.insert(1, "Round")
        for row, act in zip(rows, reversed(found), strict=True):
            row.insert(1, act.round_name)
    return Sheet(title, columns, rows)
