from dateutil.relativedelta import relativedelta

from applications.models import Application
from applications.selectors.basics import rules_of
from auction.models import Auction


def part1_stands(application: Application) -> bool:
    """Whether its earlier Part 1 needs only a signature: the same form, for the same delivery (AES Ohio §4.2)."""
    earlier, rules = application.carried_from, rules_of(application.auction)
    if not (earlier and earlier.qualified_at and rules.part1_stands_months):
        return False
    first, second = earlier.auction.starts_at or earlier.qualified_at, application.auction.starts_at
    return (
        (second or application.started_at) <= first + relativedelta(months=rules.part1_stands_months)
        and rules_of(earlier.auction).part1 == rules.part1
        and bool(_periods(earlier.auction) & _periods(application.auction))
    )


def _periods(auction: Auction) -> set[tuple[object, ...]]:
    return set(auction.products.values_list("delivery_start", "delivery_end"))
