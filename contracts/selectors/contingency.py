"""Where open tranches can go: to which auction, and to which suppliers."""

from dataclasses import dataclass
from uuid import UUID

from django.db.models import QuerySet, Sum

from accounts.models import User
from applications import limits, ratings
from applications.selectors.basics import find_rules
from applications.selectors.credit import affiliate_ids, credit_profile, volume_of
from auction import holdings
from auction.formats import STANDARD_OFFER_FORMATS, formats_sharing_load
from auction.models import Auction, Product, Role, Seat
from backbone.formatting import counted, day
from contracts.arithmetic import ladder
from contracts.arithmetic.figures import ZERO, exact, listed
from contracts.arithmetic.periods import Period
from contracts.models import Agreement, Lot, Side, Vacancy
from contracts.selectors.agreements import sister_auctions
from contracts.selectors.suppliers import Suppliers, latest_assessment
from contracts.terms import InForce


@dataclass(frozen=True)
class Destination:
    """A later auction. Without an `obstacle` the tranches join `product`, or else become a product of their own."""

    auction: Auction
    period: Period
    product: Product | None = None
    obstacle: str = ""


def destinations(vacancy: Vacancy, user: User, terms: InForce) -> list[Destination]:
    """The utility's auctions in set-up in which this person acts for it, soonest first."""
    later = Auction.objects.filter(
        utility=terms.auction.utility,
        status=Auction.Status.SETUP,
        trial_of=None,
        appointments__user=user,
        appointments__role=Role.UTILITY,
        format__in=formats_sharing_load(terms.auction.format),
    )
    found = [_destination(vacancy, auction, terms) for auction in later.prefetch_related("products")]
    return sorted(found, key=lambda each: (each.auction.starts_at is None, each.auction.starts_at or terms.now))


def _destination(vacancy: Vacancy, auction: Auction, terms: InForce) -> Destination:
    if auction.starts_at is None:
        return Destination(auction, vacancy.period, obstacle="Its manager has not set its date.")
    rules, held_on = terms.rules.contingency, max(terms.day_of(auction.starts_at), terms.today)
    period = ladder.period_at_auction(vacancy.period, held_on, rules)
    if obstacle := ladder.obstacle(vacancy.period, held_on, rules, defaulted=vacancy.defaulter_id is not None):
        return Destination(auction, period, obstacle=obstacle)
    products, size = list(auction.products.all()), vacancy.product.tranche_percent
    alike = {Period(each.delivery_start, each.delivery_end): each for each in products if each.tranche_percent == size}
    if period in alike or len(products) < (auction.rules.max_products or len(products) + 1):
        return Destination(auction, period, alike.get(period))
    # With no room for another product, one that covers part of the period is better than none.
    if inside := [each for each in alike if each.within(period) == each]:
        longest = max(inside, key=lambda each: each.days)
        return Destination(auction, longest, alike[longest])
    obstacle = (
        f"It has no room for another product, and needs one with tranches of {exact(size or ZERO)}% that delivers from "
        f"{day(period.first)} to {day(period.last)}. Its manager can change the product."
    )
    return Destination(auction, period, obstacle=" ".join([obstacle, *_lost_by_redating(products, period)]))


def _lost_by_redating(products: list[Product], period: Period) -> list[str]:
    return [
        f"With those dates, the {counted(each.target, 'tranche')} of {each.name} "
        f"are not bought for {listed(map(str, lost))}."
        for each in products
        if (lost := Period(each.delivery_start, each.delivery_end).outside(period))
    ]


def companies_in_default(terms: InForce) -> set[UUID]:
    """Those that defaulted on delivery that would still be running."""
    defaulted = Agreement.objects.filter(
        auction__in=sister_auctions(terms.auction),
        status=Agreement.Status.DEFAULTED,
        defaulter=Side.SUPPLIER,
        lots__ends_on__gte=terms.today,
    )
    return set(defaulted.values_list("seat__company", flat=True))


def current_suppliers(vacancy: Vacancy, terms: InForce) -> dict[str, Seat]:
    """By company id, with the seat through which each is reached: the one in this auction, or else its latest."""
    barred = companies_in_default(terms) | ({vacancy.defaulter.seat.company_id} if vacancy.defaulter else set())
    running = sorted(
        Suppliers(terms).running, key=lambda each: (each.auction_id == vacancy.auction_id, each.created_at)
    )
    return {
        str(each.seat.company_id): each.seat for each in running if each.is_live and each.seat.company_id not in barred
    }


def room_under_caps(vacancy: Vacancy, seat: Seat) -> int:
    """How many of the remaining tranches a supplier may take."""
    auction, rules = vacancy.auction, find_rules(vacancy.auction)
    if rules is None:
        return int(vacancy.remaining)
    group = affiliate_ids(seat.auction, seat.company) if rules.credit.shared_by_affiliates else {seat.company_id}
    periods = [(vacancy.starts_on, vacancy.ends_on)]
    here = Lot.objects.filter(agreement__auction=auction, agreement__status__in=Agreement.LIVE)
    won_here = here.filter(holdings.overlapping(periods, "starts_on", "ends_on"), award__isnull=False)
    held = holdings.tranches_held(company_ids=group, auction=auction, periods=periods) + _tranches(won_here, group)
    load = limits.load_cap(rules, volume_of(auction))
    caps = limits.Caps(
        volume=int(vacancy.remaining),
        load=None if load is None else max(load - _tranches(here, {seat.company_id}), 0),
        credit=limits.credit_cap(rules, limits.rating_used(rules, _ratings(seat))),
        held=held,
    )
    return caps.most


def taken_over(company_ids: list[UUID], utility: str, periods: holdings.Periods) -> int:
    lots = Lot.objects.filter(holdings.overlapping(periods, "starts_on", "ends_on"), award=None)
    lots = lots.filter(agreement__auction__format__in=STANDARD_OFFER_FORMATS)
    return _tranches(
        lots.filter(agreement__auction__utility=utility, agreement__status__in=Agreement.LIVE), set(company_ids)
    )


def _tranches(lots: QuerySet[Lot], company_ids: set[UUID]) -> int:
    return int(lots.filter(agreement__seat__company_id__in=company_ids).aggregate(total=Sum("quantity"))["total"] or 0)


def _ratings(seat: Seat) -> dict[ratings.Agency, ratings.Rating | None]:
    assessment = latest_assessment(seat.auction, seat.company_id)
    if assessment:
        return {agency: ratings.parse(getattr(assessment, agency)) for agency in ratings.AGENCIES}
    profile = credit_profile(seat.auction, seat.company)
    return profile.ratings if profile else {}
