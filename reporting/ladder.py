"""A program's standard-offer load: what is bought, on offer and planned, as far as one `Sight` may know it.

Every function takes the same few queries however many auctions there are.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal
from uuid import UUID

from django.db.models import Q

from auction import delivery_years
from auction.access import OVERSEERS
from auction.models import Auction, Award, EarlierResult, PlannedProduct, Product, Role
from auction.program_access import Sight
from auction.rulebook.base import cents
from backbone.formatting import day
from contracts.models import Agreement, Lot
from reporting.commission.rules import rules_of

Kind = Literal["bought", "pending", "offered", "planned"]  # "pending" is won, and awaits the commission.
ZERO = Decimal(0)


@dataclass(frozen=True)
class Rung:
    """Tranches with one period of delivery and, if they are won, one price."""

    kind: Kind
    name: str
    auction_on: date | None
    start: date
    end: date
    tranches: int
    tranche_percent: Decimal
    price: Decimal | None = None
    auction: Auction | None = None
    is_counted: bool = True  # False where the release gave no count, so that the target stands in for it.
    company_id: UUID | None = None  # For the roster: only in `holdings`, and only for those who saw the winners.
    award_id: UUID | None = None

    @property
    def percent(self) -> Decimal:
        return self.tranches * self.tranche_percent

    @property
    def months(self) -> int:
        return months_in(self.start, self.end)

    def share_of(self, start: date, end: date) -> Decimal:
        """The percentage of the load that it serves, averaged over those days."""
        days = (min(end, self.end) - max(start, self.start)).days + 1
        return self.percent * max(days, 0) / ((end - start).days + 1)


@dataclass(frozen=True)
class Blend:
    """The price of what is won for a period, weighted by share of the load and by days, before seasonal factors."""

    start: date
    percent: Decimal
    price: Decimal

    @property
    def year(self) -> int:
        return delivery_years.year_of(self.start)

    @property
    def label(self) -> str:
        return delivery_years.label_of(self.year)


def months_in(start: date, end: date) -> int:
    return max(round(((end - start).days + 1) / 30.44), 1)


def blended(rungs: Iterable[Rung], start: date, end: date) -> Blend | None:
    priced = [(rung.share_of(start, end), rung.price) for rung in rungs if rung.price is not None]
    percent = sum((share for share, _ in priced), ZERO)
    return Blend(start, percent, cents(sum(share * price for share, price in priced) / percent)) if percent else None


def blended_by_year(rungs: Sequence[Rung]) -> list[Blend]:
    year_of = delivery_years.year_of
    years = {year for rung in rungs for year in range(year_of(rung.start), year_of(rung.end) + 1)}
    return [blend for year in sorted(years) if (blend := blended(rungs, *delivery_years.days_of(year)))]


def past_results(sight: Sight) -> list[Rung]:
    """Each auction's result as it closed, without its winners, oldest first."""
    totals: dict[Rung, int] = defaultdict(int)
    for rung in _won(sight, _products(sight)):
        totals[replace(rung, tranches=0, company_id=None, award_id=None)] += rung.tranches
    merged = (replace(rung, tranches=tranches) for rung, tranches in totals.items())
    return sorted(merged, key=lambda rung: (rung.auction_on, rung.start, rung.end, rung.price or ZERO))


def holdings(sight: Sight, as_of: datetime | None = None) -> list[Rung]:
    """What is won, less what was lost by default, and with what other suppliers took over."""
    return after_defaults(sight, _won(sight, _products(sight)), as_of=as_of)


def rungs(sight: Sight) -> list[Rung]:
    products = _products(sight)
    unsettled = [
        _of_product(product, "offered" if _is_on_offer(product.auction) else "planned", product.target)
        for product in products
        if not (_sees_awards(sight, product.auction) or product.auction.released_at)
    ]
    return [*after_defaults(sight, _won(sight, products)), *unsettled, *map(of_plan, still_planned(sight))]


def still_planned(sight: Sight) -> list[PlannedProduct]:
    """A line leaves the plan with its auction's creation, and returns if that is cancelled before it opens."""
    called_off = Q(product__auction__status=Auction.Status.CANCELLED, product__auction__opened_at=None)
    unknown = ~Q(product__auction__in=[each.id for each in sight.auctions])
    return list(sight.program.planned.filter(Q(product=None) | called_off | unknown))


def of_plan(line: PlannedProduct) -> Rung:
    period = (line.delivery_start, line.delivery_end)
    return Rung("planned", "Planned", line.auction_on, *period, line.tranches, line.tranche_percent)


def of_earlier(result: EarlierResult) -> Rung:
    name, period = f"Auction of {day(result.auction_on)}", (result.delivery_start, result.delivery_end)
    return Rung("bought", name, result.auction_on, *period, result.tranches, result.tranche_percent, result.price)


def _products(sight: Sight) -> list[Product]:
    auctions = {each.id: each for each in sight.auctions if each.buys_standard_offer and not _is_off(sight, each)}
    products = list(Product.objects.filter(auction__in=auctions))
    for product in products:
        product.auction = auctions[product.auction_id]
    return products


def _is_on_offer(auction: Auction) -> bool:
    return auction.is_published or auction.opened_at is not None


def _is_off(sight: Sight, auction: Auction) -> bool:
    """Whether this person knows that it buys nothing. How an auction went is not public until its release."""
    if auction.status == Auction.Status.CANCELLED:
        return auction.opened_at is None or sight.role_in(auction) is not None
    return bool(auction.rejection and (auction.released_at or sight.role_in(auction)))


def _sees_awards(sight: Sight, auction: Auction) -> bool:
    role = sight.role_in(auction)
    is_told = role in OVERSEERS or (role == Role.UTILITY and auction.utility_told_at is not None)
    return is_told and auction.status == Auction.Status.CLOSED


def _won(sight: Sight, products: list[Product]) -> list[Rung]:
    won = [
        replace(of_earlier(each), company_id=each.company_id if sight.role in OVERSEERS else None)
        for each in sight.program.earlier_results.all()
    ]
    by_product = defaultdict(list)
    for award in Award.objects.filter(product__in=products).select_related("seat"):
        by_product[award.product_id].append(award)
    for product in products:
        auction, awards = product.auction, by_product[product.id]
        if _sees_awards(sight, auction):
            kind: Kind = "bought" if auction.decision == Auction.Decision.ACCEPTED else "pending"
            won += [
                replace(_of_product(product, kind, a.tranches, a.price), company_id=a.seat.company_id, award_id=a.id)
                for a in awards
            ]
        elif auction.released_at and awards:
            won += _as_released(product, awards)
    return won


def _as_released(product: Product, awards: list[Award]) -> Iterator[Rung]:
    shows = rules_of(product.auction).release_shows
    if "tranches" in shows:
        yield from (_of_product(product, "bought", a.tranches, a.price if "prices" in shows else None) for a in awards)
        return
    # Without their counts, several prices cannot be weighted.
    prices = {award.price for award in awards}
    price = prices.pop() if "prices" in shows and len(prices) == 1 else None
    yield replace(_of_product(product, "bought", product.target, price), is_counted=False)


def after_defaults(
    sight: Sight, won: list[Rung], *, of: list[Auction] | None = None, as_of: datetime | None = None
) -> list[Rung]:
    """`won` is `of` those auctions, or else of the standard offer's. What came after `as_of` is ignored."""
    auctions = [each for each in sight.auctions if each.buys_standard_offer] if of is None else of
    known = {each.id: each for each in auctions if _sees_awards(sight, each)}
    changed = Lot.objects.filter(agreement__auction__in=known).exclude(
        agreement__status__in=Agreement.LIVE, award__isnull=False
    )
    if as_of:
        changed = changed.exclude(award__forfeited_at__gt=as_of).exclude(agreement__created_at__gt=as_of)
    lots = list(changed.select_related("agreement__seat", "product"))
    replaced = {lot.award_id for lot in lots} - {None}
    standing = [rung for rung in won if rung.award_id not in replaced]
    for lot in lots:
        agreement = lot.agreement
        if agreement.status == Agreement.Status.VOID or not (agreement.is_live or agreement.signed_at):
            continue
        lot.product.auction = known[agreement.auction_id]
        end = min(lot.ends_on, (agreement.stopped_on or date.max) - timedelta(days=1))
        if lot.starts_on <= end:
            rung = _of_product(lot.product, "bought", int(lot.quantity), lot.price)
            standing.append(replace(rung, start=lot.starts_on, end=end, company_id=agreement.seat.company_id))
    return standing


def _of_product(product: Product, kind: Kind, tranches: int, price: Decimal | None = None) -> Rung:
    auction = product.auction
    held_at = auction.starts_at or (auction.opened_at if kind in ("bought", "pending") else None)
    return Rung(
        kind,
        auction.name,
        held_at.astimezone(auction.zone).date() if held_at else None,
        product.delivery_start,
        product.delivery_end,
        tranches,
        product.tranche_percent or ZERO,
        price,
        auction,
    )
