"""The lists of qualified (part 1) and registered (part 2) bidders."""

from accounts.models import Company
from applications.models import Roster
from applications.selectors.basics import applications_of, is_accepted
from auction.models import Auction

NAMES = {1: "qualified bidders", 2: "registered bidders"}


def as_it_stands(auction: Auction, part: int) -> tuple[set[Company], int | None]:
    """Who is on the list and, for the registered, their total initial eligibility."""
    if part == 1:
        return {each.company for each in applications_of(auction) if is_accepted(each, part)}, None
    seats = list(auction.seats.select_related("company"))
    return {seat.company for seat in seats}, sum(seat.initial_eligibility for seat in seats)


def is_stale(roster: Roster) -> bool:
    return (set(roster.companies.all()), roster.total_eligibility) != as_it_stands(roster.auction, roster.part)
