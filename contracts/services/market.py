"""What the utility supplies for all of an auction's agreements: terms, load, forward prices and rates."""

import hashlib
from calendar import month_name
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
from contracts.arithmetic.figures import exact, listed
from contracts.arithmetic.periods import Period
from contracts.models import EarlierVersion, InterestRate, LoadVersion, Statement, Terms, Valuation
from contracts.models.market import store_hours
from contracts.rules import BillingTerms, CreditTerms
from contracts.selectors.agreements import agreements_of
from contracts.selectors.billing import latest_load
from contracts.selectors.doubts import about_closing_prices
from contracts.services import acts, corrections
from contracts.terms import InForce
from documents import tables

Read = TypeVar("Read")
MOST_MW = 1_000_000
HIGHEST_PRICE = 100_000
ENTERED = {
    "credit": "Credit terms",
    "billing": "Billing terms",
    "tranche_fee": "Tranche fee ($)",
    "shape": "Expected load",
}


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
            agreement.seat,
            f"{part} terms entered",
            f"The utility has entered or changed the {part} terms.",
            acts.page_of(agreement, "agreement-terms"),
        )


@transaction.atomic
def enter_fee(*, actor: Actor, auction: Auction, amount: Decimal) -> None:
    terms = acts.lock_as_utility(actor, auction)
    if not terms.rules.tranche_fee:
        raise DomainError("The rulebook has no tranche fee.")
    if terms.fee_is_announced:
        raise DomainError("The fee was announced before bidding, and is fixed.")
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
    if before := auction.interest_rates.filter(kind=kind, since=since).exclude(percent=percent).first():
        text = f"The {before.get_kind_display()} from {day(since)} was {exact(before.percent)}%"
        acts.keep_version(auction, EarlierVersion.Page.MARKET, text)
    InterestRate.objects.update_or_create(auction=auction, kind=kind, since=since, defaults={"percent": percent})
    record.append(auction, "interest-rate-entered", {"rate": kind, "since": since, "percent": percent}, actor=actor)


def upload_load(
    *, actor: Actor, auction: Auction, data: bytes, filename: str, date_order: tables.DateOrder | None = None
) -> list[str]:
    """Lay the file's hours over those on file. Returns what the utility should know, first what was stored."""
    reading = tables.Reading(tables.Choices(date_order=date_order))
    load = _read(partial(tables.read_hourly_load, zone=auction.zone, reading=reading), data)
    source = _named(filename, data) | {"choices": reading.used}
    return [*store_load(actor=actor, auction=auction, load=load, source=source), *reading.warnings]


def check_peak(mw: Decimal) -> None:
    if mw > MOST_MW:
        raise DomainError(f"The peak, {mw:,f} MW, is more than {MOST_MW:,} MW. Is the file in kW?", field="file")


def store_load(*, actor: Actor, auction: Auction, load: tables.HourlyLoad, source: dict[str, Any]) -> list[str]:
    """As `upload_load`, for a file that has been read. `source` names it, and the choices with which it was read."""
    check_peak(load.peak.mw)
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
                    source["file"],
                    terms.now,
                )
                versions.append(version)
        LoadVersion.objects.bulk_create(versions)
        months = [version.month for version in versions]
        record.append(auction, "load-uploaded", {**source, "months": months}, actor=actor)
        notes = [
            f"Read {counted(len(load.hours), 'hour')}: {counted(len(months), 'month')} new or changed.",
            *_load_notes(auction, load),
        ]
        for month in months:
            if month in held:
                notes += corrections.settle_if_possible(actor, terms, month)
        return notes


def _load_notes(auction: Auction, load: tables.HourlyLoad) -> list[str]:
    """The reader's notes. It sees only the file, so its gaps are checked again against the hours on file."""
    notes, zone = [note for note in load.notes if not note.startswith("Missing")], auction.zone
    months = {hour.astimezone(zone).date().replace(day=1) for hour in load.missing}
    on_file = {hour for version in latest_load(auction).filter(month__in=months) for hour in version.hours}
    if gaps := [hour for hour in load.missing if hour not in on_file]:
        notes.append(f"Missing, and not filled in: {listed(tables.describe_hours(gaps, zone))}.")
    products = auction.products.all()
    delivery = Period(min(each.delivery_start for each in products), max(each.delivery_end for each in products))
    first, last = (load.hours[end].start.astimezone(zone).date() for end in (0, -1))
    if outside := Period(first, last).outside(delivery):
        notes.append(
            f"The load of {listed(map(str, outside))} lies outside the delivery period, {delivery}. "
            "It is kept, and nothing is billed for it."
        )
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
    read, source = _read_forwards(data, date_order), _named(filename, data)
    return store_forwards(
        actor=actor, auction=auction, read=read, source=source, as_of=as_of, discount_percent=discount_percent
    )


def store_forwards(
    *,
    actor: Actor,
    auction: Auction,
    read: tables.ForwardPrices,
    source: dict[str, Any],
    as_of: date | None,
    discount_percent: Decimal,
) -> list[str]:
    with transaction.atomic():
        valuation = _valuation(acts.lock_as_utility(actor, auction), read, source["file"], as_of)
        valuation.discount_percent = discount_percent
        effects = [] if as_of else list(about_closing_prices(valuation))
        valuation.save()
        body = {**source, "as_of": as_of, "discount_percent": discount_percent}
        record.append(auction, "forward-prices-uploaded", body, actor=actor)
    return [f"Read forward prices for {counted(len(read.prices), 'month')}.", *read.notes, *effects]


def closing_prices_effects(
    *, auction: Auction, data: bytes, filename: str, date_order: tables.DateOrder | None = None
) -> list[str]:
    """What `upload_forwards` would change if the file replaced the prices of the closing day. Nothing is stored."""
    return prices_effects(auction=auction, read=_read_forwards(data, date_order), as_of=None)


def prices_effects(*, auction: Auction, read: tables.ForwardPrices, as_of: date | None) -> list[str]:
    """Refuses as `store_forwards` would, and says how new closing-day prices would move each exposure."""
    valuation = _valuation(InForce(auction), read, "", as_of)
    return [] if as_of else list(about_closing_prices(valuation))


def _read_forwards(data: bytes, date_order: tables.DateOrder | None) -> tables.ForwardPrices:
    return _read(partial(tables.read_forward_prices, date_order=date_order), data)


def check_prices_day(terms: InForce, as_of: date | None) -> date:
    """The day that the prices are of."""
    closed_on = terms.day_of(terms.auction.closed_at or terms.now)
    if terms.entered.shape is None:
        raise DomainError("Enter the expected load first: prices are valued against it.")
    if as_of and terms.initial_valuation is None:
        raise DomainError("Upload the forward prices of the auction's closing day first.")
    if as_of and not closed_on <= as_of <= terms.today:
        raise DomainError(f"Give a day from the close, {day(closed_on)}, to today.", field="as_of")
    return as_of or closed_on


def _valuation(terms: InForce, read: tables.ForwardPrices, filename: str, as_of: date | None) -> Valuation:
    if wild := [row.month for row in read.prices if max(abs(row.on_peak), abs(row.off_peak)) > HIGHEST_PRICE]:
        raise DomainError(f"The price for {wild[0]:%B %Y} is beyond ${HIGHEST_PRICE:,} per MWh.", field="file")
    auction, prices_day = terms.auction, check_prices_day(terms, as_of)
    supplies = [supply for each in agreements_of(auction) if each.runs_on(terms.today) for supply in each.agreed]
    needed = {month for supply in supplies for month in supply.period.since(terms.today).months}
    if missing := sorted(needed - {row.month for row in read.prices}):
        raise DomainError(f"The file has no price for {listed(f'{each:%B %Y}' for each in missing)}.", field="file")
    return Valuation(
        auction=auction,
        is_initial=as_of is None,
        as_of=prices_day,
        forwards={row.month.isoformat(): [f"{row.on_peak:f}", f"{row.off_peak:f}"] for row in read.prices},
        shape=terms.entered.shape,
        discount_percent=Decimal(0),
        filename=filename,
        uploaded_at=terms.now,
    )


def _read(reader: Callable[[bytes], Read], data: bytes) -> Read:
    try:
        return reader(data)
    except tables.TableError as error:
        raise DomainError(str(error), rule="table", field="file") from error


def _named(filename: str, data: bytes) -> dict[str, Any]:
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
    if (before := getattr(entered, name)) not in (None, value):
        page = EarlierVersion.Page.MARKET if name == "shape" else EarlierVersion.Page.TERMS
        acts.keep_version(entered.auction, page, f"{ENTERED[name]}: {_in_words(before, value)}")
    setattr(entered, name, value)
    entered.save()
    record.append(entered.auction, "contract-terms-entered", {name: value}, actor=actor)


def _in_words(before: Any, after: Any = None) -> str:
    """The stored values that differ from those `after` them."""
    if isinstance(before, dict):
        changed = {key: value for key, value in before.items() if not after or after.get(key) != value}
        named = (month_name[int(key)] if key.isdigit() else key.replace("_", " ") for key in changed)
        return ", ".join(f"{name} {_in_words(value)}" for name, value in zip(named, changed.values(), strict=True))
    if isinstance(before, list):
        return f"({'; '.join(map(_in_words, before))})"
    return {None: "none", True: "yes", False: "no"}[before] if isinstance(before, bool | None) else str(before)
