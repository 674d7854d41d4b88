"""The capacity proxy price: the manager announces it, and the utility later enters the real one."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.actors import Actor
from applications.models import Calendar
from auction import record
from auction.delivery_years import days_of, label_of, year_of
from auction.models import Auction
from auction.services.changes import Change, Effects, reason_entry
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError
from backbone.formatting import day, figure, money
from contracts.arithmetic.periods import Period
from contracts.models import CapacityPrice, EarlierVersion
from contracts.selectors.agreements import agreements_of
from contracts.selectors.capacity_prices import delivery_years, unbilled_adjustment
from contracts.services import acts


@transaction.atomic
def announce_proxies(
    *, actor: Actor, auction: Auction, prices: Mapping[int, Decimal | None], reason: str = ""
) -> Effects:
    """`prices` is in $/MW-day, by the year in which a delivery year starts. None withdraws that year's proxy."""
    lock(auction, Auction.Status.SETUP)
    before = {each.year: each.proxy for each in auction.capacity_prices.all()}
    changed = {year: price for year, price in sorted(prices.items()) if price != before.get(year)}
    if not changed:
        raise DomainError("Nothing differs from what is announced.")
    years, change, news = delivery_years(auction), Change(auction), []
    for year, price in changed.items():
        if price is None:
            auction.capacity_prices.filter(year=year).delete()
            news.append(f"The capacity proxy price for {label_of(year)} is withdrawn.")
        elif year in years and auction.commodity.is_energy:
            auction.capacity_prices.update_or_create(year=year, defaults={"proxy": price})
            news.append(f"The capacity proxy price for {label_of(year)} is {money(price)} per MW-day.")
        else:
            raise DomainError(f"No load is on offer in {label_of(year)}.")
    changes = {label_of(year): {"from": before.get(year), "to": price} for year, price in changed.items()}
    record.append(
        auction, "capacity-proxy-announced", {"changes": changes, **reason_entry(auction, reason)}, actor=actor
    )
    effects = change.tell_all(actor=actor, subject="the capacity proxy price", text=" ".join(news)) or news
    if Calendar.objects.filter(auction=auction, part2_opens_at__lte=clock.now()).exists():
        effects.append("This is late: Part 2 has opened, and suppliers may have made their offers without it.")
    return effects


@transaction.atomic
def enter_real_price(*, actor: Actor, auction: Auction, year: int, real: Decimal, mw: Decimal, since: date) -> None:
    """`mw` is the whole load's daily obligation from `since`. Billed months get a line on the next statement."""
    acts.lock_as_utility(actor, auction)
    price = auction.capacity_prices.filter(year=year).first()
    if price is None:
        raise DomainError(f"No proxy was announced for {label_of(year)}.")
    if year_of(since) != year:
        raise DomainError(f"The delivery year runs from {Period(*days_of(year))}.", field="since")
    if not price.obligations and since > (first := first_day(auction, year)):
        raise DomainError(f"Begin with the obligation on {day(first)}, when delivery starts.", field="since")
    if (price.real, price.obligations.get(since)) == (real, mw):
        raise DomainError("This is already entered.")
    if price.real is not None:
        acts.keep_version(auction, EarlierVersion.Page.MARKET, _summary(price))
    price.real, price.stored_obligations[since.isoformat()] = real, f"{mw:f}"
    price.save()
    body = {"year": label_of(year), "real": real, "mw": mw, "since": since}
    record.append(auction, "capacity-price-entered", body, actor=actor)
    for agreement in agreements_of(auction).order_by("seat__company_id"):
        if months := sorted(month for month in agreement.months if year_of(month) == year):
            acts.lock_agreement(actor, agreement)
            for statement in agreement.statements.filter(month__in=months, is_termination=False):
                with acts.refusing_gaps():
                    if line := unbilled_adjustment(agreement, statement.month):
                        acts.add_item(agreement, line, statement.month)
            text = f"{_summary(price)} The difference from the proxy of {money(price.proxy)} goes on your statements."
            acts.tell_supplier(agreement.seat, "the capacity price", text, acts.page_of(agreement, "statements"))


def first_day(auction: Auction, year: int) -> date:
    """Of delivery in that year."""
    first, _ = days_of(year)
    starts = (each.delivery_start for each in auction.products.filter(delivery_end__gte=first))
    return max(first, min(starts, default=date.min))


def _summary(price: CapacityPrice) -> str:
    mw = "; ".join(f"{figure(amount, 1)} MW from {day(since)}" for since, amount in price.obligations.items())
    return f"Capacity for {price}: {money(price.real)} per MW-day, on a daily obligation of {mw}."
