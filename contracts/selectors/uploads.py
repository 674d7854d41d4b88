"""What an upload of market data would replace, and whether it looks like the load on file."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from auction.models import Auction
from auction.uploads.selectors import Months, far_from
from backbone.formatting import day
from contracts.arithmetic.figures import listed
from contracts.models import Statement
from contracts.selectors.billing import latest_load
from contracts.terms import InForce
from documents.peak_hours import hours_in_month

MONTHS_LISTED = 12


def load_replaced(auction: Auction, new: Months) -> Iterator[str]:
    held = list(latest_load(auction).filter(month__in=list(new)).defer("stored_hours").order_by("month"))
    if fresh := sorted(set(new) - {version.month for version in held}):
        months = f"{fresh[0]:%B %Y} to {fresh[-1]:%B %Y}" if len(fresh) > 2 else _named(fresh)
        yield f"It adds the load of {months}{'' if held else ', and replaces nothing'}."
    for version in held[:MONTHS_LISTED]:
        mwh, hours = new[version.month]
        yield (
            f"{version.month:%B %Y} has {version.mwh:,.1f} MWh on file, from {version.filename}. This file's {hours:,} "
            f"hours, with {mwh:,.1f} MWh, replace the same hours there. Any others stay."
        )
    if held[MONTHS_LISTED:]:
        yield f"It replaces hours in {len(held) - MONTHS_LISTED} more months, up to {held[-1].month:%B %Y}."
    billed = Statement.objects.filter(agreement__auction=auction, month__in=list(new)).values_list("month", flat=True)
    if billed:
        yield f"Already billed: {_named(sorted(set(billed)))}. Changed hours lead to a correction."


def doubts_about_load(auction: Auction, new: Months) -> Iterator[str]:
    """The first upload is compared with the expected load, if that has been entered."""
    versions = latest_load(auction).defer("stored_hours")
    held = {each.month: (each.mwh, hours_in_month(each.month, auction.zone) - each.missing_hours) for each in versions}
    if held or not (shape := InForce(auction).entered.shape):
        return far_from(new, held)
    # It is a forecast, for 1% of the load, and so is held to the looser test of another year's months.
    expected = {
        date(1970, month.month, 1): (
            100 * sum(map(Decimal, shape[str(month.month)][:2]), Decimal(0)),
            hours_in_month(month),
        )
        for month in new
    }
    return far_from(new, expected, "the expected load")


def prices_replaced(auction: Auction, as_of: date | None) -> str:
    last = auction.valuations.filter(is_initial=as_of is None).only("as_of", "filename").first()
    if last is None:
        return "It replaces nothing: no such prices are on file."
    if as_of and as_of < last.as_of:
        return f"The prices of {day(last.as_of)} are later, and stay in force."
    return f"It replaces the prices of {day(last.as_of)}, from {last.filename}."


def _named(months: list[date]) -> str:
    return listed(f"{month:%B %Y}" for month in months)
