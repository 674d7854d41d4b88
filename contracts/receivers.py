"""Agreements follow the auction's turning points."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse

from auction import events, holdings
from auction.models import Auction
from auction.selectors.checklist import Step
from backbone.formatting import counted, money
from contracts.arithmetic.periods import Period
from contracts.rules import rules_of
from contracts.selectors.agreements import makes_contracts
from contracts.selectors.contingency import taken_over
from contracts.services import agreements, vacancies
from contracts.terms import InForce


def _on_turning_point(auction: Auction, point: str, at: datetime | None) -> None:
    if at is None or not makes_contracts(auction) or auction.decision == Auction.Decision.REJECTED:
        return
    created_at = rules_of(auction.rules).created_at
    if point == created_at:
        agreements.create_agreements(auction, at, mail_waits=point == "close")
    if point == ("certification" if created_at == "certification" else "acceptance"):
        vacancies.open_unfilled(auction)


def on_close(auction: Auction, **_: Any) -> None:
    _on_turning_point(auction, "close", auction.closed_at)


def on_acceptance(auction: Auction, **_: Any) -> None:
    _on_turning_point(auction, "acceptance", auction.decided_at)


def on_certification(auction: Auction, **_: Any) -> None:
    _on_turning_point(auction, "certification", auction.certified_at)


def on_no_result(auction: Auction, **_: Any) -> None:
    agreements.void_agreements(auction)
    vacancies.send_back(auction)


def requirement_on_signing(auction: Auction, **_: Any) -> Decimal | None:
    """For one tranche, by the rulebook's table. Of several products, the one that asks most."""
    terms = rules_of(auction.rules).credit
    if terms is None or not terms.requirement:
        return None
    return max(terms.requirement_for(months, months) for months in _term_lengths(auction))


def _term_lengths(auction: Auction) -> list[int]:
    return sorted({len(Period(each.delivery_start, each.delivery_end).months) for each in auction.products.all()})


def steps_for_requirement(auction: Auction, **_: Any) -> list[Step]:
    """A filing's table is for one length of product, and only the utility can say what another length requires."""
    terms = rules_of(auction.rules).credit
    if terms is None or not any(step.term_months for step in terms.requirement) or not makes_contracts(auction):
        return []
    borrowed = [
        f"a product of {counted(months, 'month')} reads the table for {table}, "
        f"from {money(terms.requirement_for(months, months))} a tranche"
        for months in _term_lengths(auction)
        if (table := terms.table_for(months)) not in (None, months)
    ]
    detail = f"Until you add its own, {'; '.join(borrowed)}" if borrowed else "Each has its table in the rulebook"
    url = reverse("auction:rulebook", args=[auction.id])
    return [Step("Give each product’s credit requirement", not borrowed, detail, url, optional=True)]


def steps_for_fee(auction: Auction, **_: Any) -> list[Step]:
    terms = InForce(auction) if makes_contracts(auction) else None
    if terms is None or terms.fee_notice_days is None:
        return []
    fee, url = terms.entered.tranche_fee, reverse("contracts:announce-fee", args=[auction.id])
    due = f"At least {counted(terms.fee_notice_days, 'business day')} before the start"
    return [Step("Announce the tranche fee", fee is not None, due if fee is None else f"{money(fee)} a tranche", url)]


def collateral_on_winning(auction: Auction, **_: Any) -> dict[str, Decimal] | None:
    """The independent credit requirement before delivery starts, under the terms in force."""
    terms = InForce(auction).credit
    if terms is None or not terms.requirement:
        return None
    periods = {each.code: Period(each.delivery_start, each.delivery_end) for each in auction.products.all()}
    return {code: terms.requirement_for(len(period.months)) for code, period in periods.items()}


def steps_for_proxy(auction: Auction, **_: Any) -> list[Step]:
    if not (auction.commodity.is_energy and makes_contracts(auction)):
        return []
    announced = "; ".join(f"{money(each.proxy)} for {each}" for each in auction.capacity_prices.all())
    detail = announced or "Before Part 2, for any delivery year whose PJM capacity price is not yet known"
    url = reverse("contracts:capacity-proxy", args=[auction.id])
    return [Step("Announce a capacity proxy price", bool(announced), detail, url, optional=True)]


def register() -> None:
    events.last_steps_asked.connect(steps_for_proxy)
    events.last_steps_asked.connect(steps_for_fee)
    events.collateral_asked.connect(collateral_on_winning)
    events.requirement_asked.connect(requirement_on_signing)
    events.closed.connect(on_close)
    events.accepted.connect(on_acceptance)
    events.certified.connect(on_certification)
    events.rejected.connect(on_no_result)
    events.cancelled.connect(on_no_result)
    events.last_steps_asked.connect(steps_for_requirement)
    holdings.held_elsewhere(taken_over)
