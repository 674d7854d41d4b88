from collections.abc import Iterator, Mapping
from datetime import date, tzinfo
from decimal import Decimal
from typing import Any
from uuid import UUID

from auction.access import Viewer
from auction.uploads.models import Upload
from documents.peak_hours import hours_in_month

Months = Mapping[date, tuple[Decimal, int]]  # Each month's MWh, and the hours that it is the sum of.

# A revision of a month moves its mean load a little. Another season, or a few odd hours, may move it by a third.
_FAR_IN_THE_SAME_MONTH, _FAR = Decimal("1.1"), Decimal("1.5")
_MOST_OF_A_MONTH = 600


def owner_of(viewer: Viewer) -> str:
    """A company, or an office: those who hold one role in one utility's auctions."""
    company = viewer.user.company_id
    return f"company:{company}" if company else f"{viewer.role.value}:{viewer.auction.utility.casefold()}"[:255]


def own_upload(viewer: Viewer, page: str, upload_id: str) -> Upload | None:
    try:
        key = UUID(upload_id)
    except ValueError:
        return None
    return Upload.objects.filter(pk=key, auction=viewer.auction, owner=owner_of(viewer), page=page).first()


def months_of(summary: Mapping[str, Any], zone: tzinfo) -> Months:
    months = (
        (date.fromisoformat(month), Decimal(on) + Decimal(off), gaps) for month, on, off, _, gaps in summary["months"]
    )
    return {month: (mwh, hours_in_month(month, zone) - gaps) for month, mwh, gaps in months}


def far_from(new: Months, held: Months, name: str = "the load on file") -> Iterator[str]:
    """A warning if the mean loads differ as they would for the wrong column, zone or unit."""
    shared = [month for month in new if month in held and min(new[month][1], held[month][1]) >= _MOST_OF_A_MONTH]
    if not held:
        return
    ours, theirs = (_mean([each[month] for month in shared or each]) for each in (new, held))
    if max(ours, theirs) > min(ours, theirs) * (_FAR_IN_THE_SAME_MONTH if shared else _FAR):
        yield (
            f"The file averages {ours:,.1f} MW{' in the months that both have' if shared else ''}, far from the "
            f"{theirs:,.1f} MW of {name}. Check the column, the filter and the unit."
        )


def _mean(months: list[tuple[Decimal, int]]) -> Decimal:
    return sum((mwh for mwh, _ in months), Decimal(0)) / sum(hours for _, hours in months)
