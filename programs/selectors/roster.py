"""A program's suppliers, from the auctions that one person oversees."""

from dataclasses import dataclass
from datetime import date
from uuid import UUID

from accounts.models import Company
from applications import names
from applications.models import Application, Debarment
from applications.selectors.debarments import in_force
from auction.access import OVERSEERS
from auction.models import Auction, EarlierResult, Seat
from auction.program_access import Sight
from reporting import ladder


@dataclass
class Supplier:
    company: Company
    standing: str = "Won earlier"
    auction: Auction | None = None  # The latest that it applied for or was seated in.
    has_qualified: bool = False
    tranches: int = 0  # Of the standard offer, with delivery still to come.
    debarment: Debarment | None = None


def roster(sight: Sight) -> list[Supplier]:
    overseen = {each.id: each for each in sight.auctions if sight.role_in(each) in OVERSEERS}
    seats = Seat.objects.filter(auction__in=overseen).select_related("company")
    applications = Application.objects.filter(auction__in=overseen).select_related("company")
    places: list[Seat | Application] = [*applications, *seats]  # A seat has the last word within its auction.
    suppliers: dict[UUID, Supplier] = {}

    def supplier(company: Company) -> Supplier:
        return suppliers.setdefault(company.id, Supplier(company))

    for place in sorted(places, key=lambda each: overseen[each.auction_id].created_at):
        each = supplier(place.company)
        each.standing, each.auction = _standing(place), overseen[place.auction_id]
        each.has_qualified |= isinstance(place, Seat) or bool(place.qualified_at and not place.rejected_at)
    for company in Company.objects.filter(pk__in=sight.program.earlier_results.values("company")):
        supplier(company)
    for debarment in in_force(sight.program.id, sight.today).select_related("company"):
        supplier(debarment.company).debarment = debarment
    for rung in ladder.holdings(sight):
        if rung.company_id in suppliers and rung.end >= sight.today:
            suppliers[rung.company_id].tranches += rung.tranches
    return sorted(suppliers.values(), key=lambda each: each.company.name.casefold())


def unlinked(program_id: UUID, today: date) -> list[EarlierResult]:
    """Named winners of running tranches, which count against no cap until the manager names the account."""
    results = EarlierResult.objects.filter(program=program_id, company=None, delivery_end__gte=today)
    return list(results.exclude(supplier=""))


def account_named(name: str, suppliers: list[Supplier]) -> Company | None:
    """Only one that the manager has already vetted, and only if there is no other of the name."""
    alike = [each for each in suppliers if names.same(each.company.name, name)]
    return alike[0].company if len(alike) == 1 and alike[0].has_qualified else None


def _standing(place: Seat | Application) -> str:
    if isinstance(place, Seat):
        return "Removed" if place.removed_at else "Registered"
    if place.has_ended:
        return "Rejected" if place.rejected_at else "Withdrew"
    return "Qualified" if place.qualified_at else "Applying"
