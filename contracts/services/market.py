"""What the utility supplies for all of an auction's agreements: terms, load, forward prices and rates."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from django.db import transaction
from pydantic import ValidationError

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from backbone.errors import DomainError
from backbone.formatting import counted, day
from contracts.arithmetic.billing import hour_name
from contracts.arithmetic.figures import listed
from contracts.models import InterestRate, LoadVersion, Statement, Terms, Valuation
from contracts.models.market import store_hours
from contracts.rules import BillingTerms, CreditTerms
from contracts.selectors.agreements import agreements_of
from contracts.selectors.billing import latest_load
from contracts.services import acts, corrections
from documents import tables

Read = TypeVar("Read")
MOST_MW = 1_000_000
HIGHEST_PRICE = 100_000


@transaction.atomic
def enter_terms(*, actor: Actor, auction: Auction, part: str, values: dict[str, Any]) -> None:
    """`part` is "credit" or "billing", and `values` are the keys of that part of a rulebook, fit for JSON."""
    terms = acts.lock_as_utility(actor, auction)
    if getattr(terms.rules, part):
        raise DomainError(f"The rulebook sets the {part} terms.")
    try:
        (CreditTerms.from_json if part == "credit" else BillingTerms.model_validate)(values)
    except ValidationError as error:
        first = error.errors()[0]
        raise DomainError(
            first["msg"].removeprefix("Value error, "), field=str(first["loc"][0]) if first["loc"] else None
        ) from error
    _enter(actor, terms.entered, part, values)
    for agreement in agreements_of(auction):
        acts.tell_supplier(
            agreement.seat, f"{part} terms entered", f"The utility has entered or changed the {part} terms."
        )


@transaction.atomic
def enter_fee(*, actor: Actor, auction: Auction, amount: Decimal) -> None:
    terms = acts.lock_as_utility(actor, auction)
    if not terms.rules.tranche_fee:
        raise DomainError("The rulebook has no tranche fee.")
    if Statement.objects.filter(agreement__auction=auction).exists():
        raise DomainError("The fee has been billed. To correct it, add a line for each supplier.")
    _enter(actor, terms.entered, "tranche_fee", amount)


@transaction.atomic
def enter_shape(*, actor: Actor, auction: Auction, shape: Mapping[int, Sequence[Decimal]]) -> None:
    """For each calendar month: on-peak and off-peak MWh of 1% of the load, then the two price adjustment factors."""
    terms = acts.lock_as_utility(actor, auction)
    if set(shape) != set(range(1, 13)) or any(len(row) != 4 or min(row) <= 0 for row in shape.values()):
        raise DomainError("Each of the twelve months needs two volumes and two factors, all above zero.")
    _enter(actor, terms.entered, "shape", {str(month): [f"{value:f}" for value in row] for month, row in shape.items()})


@transaction.atomic
def enter_rate(*, actor: Actor, auction: Auction, kind: str, since: date, percent: Decimal) -> None:
    acts.lock_as_utility(actor, auction)
    InterestRate.objects.update_or_create(auction=auction, kind=kind, since=since, defaults={"percent": percent})
    record.append(auction, "interest-rate-entered", {"rate": kind, "since": since, "percent": percent}, actor=actor)


def upload_load(
    *, actor: Actor, auction: Auction, data: bytes, filename: str, date_order: tables.DateOrder | None = None
) -> list[str]:
    """Lay the file's hours over those on file. Returns what the utility should know, first what was stored."""
    load = _read(partial(tables.read_hourly_load, zone=auction.zone, date_order=date_order), data)
    if load.peak.mw > MOST_MW:
        raise DomainError(
            f"{hour_name(load.peak.start, auction.zone)} has more than {MOST_MW:,} MW. Is the file in kW?", field="file"
        )
    by_month: dict[date, dict[datetime, Decimal]] = defaultdict(dict)
    for hour in load.hours:
        by_month[hour.start.astimezone(auction.zone).date().replace(day=1)][hour.start] = hour.mw
    with transaction.atomic():
        terms = acts.lock_as_utility(actor, auction)
        held = {version.month: version for version in latest_load(auction).filter(month__in=list(by_month))}
        versions = []
        for month, hours in by_month.items():
            before = held.get(month)
            merged = (before.hours if before else {}) | hours
            if before is None or merged != before.hours:
                version = _version(auction, month, merged)
                version.number, version.filename, version.uploaded_at = (
                    before.number + 1 if before else 1,
                    filename,
                    terms.now,
                )
                versions.append(version)
        LoadVersion.objects.bulk_create(versions)
        months = [version.month for version in versions]
        record.append(auction, "load-uploaded", {**_named(filename, data), "months": months}, actor=actor)
        notes = [
            f"Read {counted(len(load.hours), 'hour')}: {counted(len(months), 'month')} new or changed.",
            *load.notes,
        ]
        for month in months:
            if month in held:
                notes += corrections.settle_if_possible(actor, terms, month)
        return notes


def upload_forwards(
    *,
    actor: Actor,
    auction: Auction,
    data: bytes,
    filename: str,
    as_of: date | None,
    discount_percent: Decimal = Decimal(0),
    date_order: tables.DateOrder | None = None,
) -> list[str]:
    """With no `as_of`, these are the prices of the closing day, from which exposure is measured."""
    read = _read(partial(tables.read_forward_prices, date_order=date_order), data)
    if wild := [row.month for row in read.prices if max(abs(row.on_peak), abs(row.off_peak)) > HIGHEST_PRICE]:
        raise DomainError(f"The price for {wild[0]:%B %Y} is beyond ${HIGHEST_PRICE:,} per MWh.", field="file")
    with transaction.atomic():
        terms = acts.lock_as_utility(actor, auction)
        closed_on = terms.day_of(auction.closed_at or terms.now)
        if terms.entered.shape is None:
            raise DomainError("Enter the expected load first: prices are valued against it.")
        if as_of and terms.initial_valuation is None:
            raise DomainError("Upload the forward prices of the auction's closing day first.")
        if as_of and not closed_on <= as_of <= terms.today:
            raise DomainError(f"Give a day from the close, {day(closed_on)}, to today.", field="as_of")
        supplies = [supply for agreement in agreements_of(auction) for supply in agreement.supplies]
        needed = {month for supply in supplies for month in supply.period.since(terms.today).months}
        if missing := sorted(needed - {row.month for row in read.prices}):
            raise DomainError(f"The file has no price for {listed(f'{each:%B %Y}' for each in missing)}.", field="file")
        Valuation.objects.create(
            auction=auction,
            is_initial=as_of is None,
            as_of=as_of or closed_on,
            forwards={row.month.isoformat(): [f"{row.on_peak:f}", f"{row.off_peak:f}"] for row in read.prices},
            shape=terms.entered.shape,
            discount_percent=discount_percent,
            filename=filename,
            uploaded_at=terms.now,
        )
        body = {**_named(filename, data), "as_of": as_of, "discount_percent": discount_percent}
        record.append(auction, "forward-prices-uploaded", body, actor=actor)
    return [f"Read forward prices for {counted(len(read.prices), 'month')}.", *read.notes]


def _read(reader: Callable[[bytes], Read], data: bytes) -> Read:
    try:
        return reader(data)
    except tables.TableError as error:
        raise DomainError(str(error), rule="table", field="file") from error


def _named(filename: str, data: bytes) -> dict[str, str]:
    return {"file": filename, "sha256": hashlib.sha256(data).hexdigest()}


def _version(auction: Auction, month: date, hours: dict[datetime, Decimal]) -> LoadVersion:
    [totals] = tables.HourlyLoad(tuple(tables.Hour(*hour) for hour in sorted(hours.items())), auction.zone).months
    return LoadVersion(
        auction=auction,
        month=month,
        stored_hours=store_hours(hours),
        on_peak_mwh=round(totals.on_peak_mwh, 3),
        off_peak_mwh=round(totals.off_peak_mwh, 3),
        missing_hours=totals.missing_hours,
    )


def _enter(actor: Actor, entered: Terms, name: str, value: Any) -> None:
    setattr(entered, name, value)
    entered.save()
    record.append(entered.auction, "contract-terms-entered", {name: value}, actor=actor)
