"""A supplier's collateral position, under one agreement or under all that are netted with it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Literal
from uuid import UUID

from django.db.models import prefetch_related_objects

import aliases
from applications import ratings
from backbone.formatting import day
from contracts.arithmetic import credit, exposure
from contracts.arithmetic.figures import ZERO, Figure, MissingData, dollars, excess, total
from contracts.arithmetic.periods import month_of
from contracts.models import Agreement, Assessment, Demand, Posting, Purpose
from contracts.selectors.agreements import COLLATERAL, STATEMENTS
from contracts.selectors.suppliers import Suppliers, assessment_of
from contracts.terms import InForce


@dataclass(frozen=True)
class Expiry:
    posting: Posting
    substitute_by: date


def expiring(agreement: Agreement, terms: InForce) -> list[Expiry]:
    if terms.credit is None:
        return []
    horizon = terms.today + timedelta(terms.credit.warning_days)
    return [
        Expiry(posting, terms.credit.substitute_by(posting.expires_on))
        for posting in agreement.postings.all()
        if posting.expires_on and posting.expires_on <= horizon and posting.balance
    ]


class Position:
    """Needs credit terms. The figures that rest on forward prices raise MissingData when those are lacking."""

    def __init__(self, agreement: Agreement, terms: InForce, suppliers: Suppliers | None = None) -> None:
        self.terms, self.credit = terms, terms.need_credit()
        self._suppliers = suppliers or Suppliers(terms)
        self.agreements = self._suppliers.netted(agreement)
        self.agreement, *self.others = self.agreements

    @cached_property
    def requirement(self) -> Figure:
        return self._requirement_on(self.terms.today)

    @property
    def requirement_by_month(self) -> list[Figure]:
        periods = [supply.period for each in self.agreements for supply in each.agreed]
        months = {month for period in periods for month in period.since(month_of(self.terms.today)).months}
        return [replace(self._requirement_on(month), label=f"{month:%B %Y}") for month in sorted(months)]

    @cached_property
    def threshold(self) -> Figure:
        return self._unsecured("threshold")

    @cached_property
    def requirement_posted(self) -> Figure:
        return self._posted(Purpose.REQUIREMENT, "Posted for the requirement")

    @cached_property
    def requirement_short(self) -> Figure:
        return excess("Still to post for the requirement", self.requirement, self.threshold, self.requirement_posted)

    @cached_property
    def requirement_spare(self) -> Figure:
        return excess("Spare", self.requirement_posted, excess("Needed", self.requirement, self.threshold))

    @cached_property
    def exposure(self) -> Figure:
        """A gain under one agreement offsets a loss under another: only the sum is kept from going below zero."""
        prefetch_related_objects(self.agreements, *STATEMENTS)
        return excess("Total exposure", self._netted(_mark_to_market), self._netted(lambda each, _: _unpaid(each)))

    @cached_property
    def limit(self) -> Figure:
        return self._unsecured("limit")

    @cached_property
    def margin(self) -> Figure:
        return excess("Margin", self.exposure, self.limit)

    @cached_property
    def margin_posted(self) -> Figure:
        return self._posted(Purpose.MARGIN, "Margin posted")

    @cached_property
    def callable(self) -> Figure:
        called = self._open(Demand.Kind.CALL, "Already called")
        return excess("Margin not yet called", self.margin, self.margin_posted, called)

    @cached_property
    def margin_spare(self) -> Figure:
        return excess("Excess collateral", self.margin_posted, self.margin)

    @cached_property
    def returnable(self) -> Figure:
        requested = self._open(Demand.Kind.RETURN, "Already requested")
        return excess("Excess collateral", self.margin_posted, self.margin, requested)

    @cached_property
    def gap(self) -> str:
        """Why the margin cannot be worked out, if it cannot."""
        try:
            _ = self.margin
        except MissingData as error:
            return str(error)
        return ""

    @property
    def may_call(self) -> bool:
        return not self.gap and self.margin.value > self.credit.minimum_margin and self.callable.value > 0

    @property
    def may_request(self) -> bool:
        return not self.gap and self.returnable.value > self.credit.minimum_margin

    def _netted(self, figure_of: Callable[[Agreement, InForce], Figure]) -> Figure:
        """The others' workings stay on their own pages: this auction's officers need not be theirs."""
        own = figure_of(self.agreement, self.terms)
        if not self.others:
            return own
        parts = [replace(own, label="Under this agreement")]
        for other in self.others:
            try:
                value = figure_of(other, self._suppliers.terms_of(other)).value
            except MissingData as error:
                raise MissingData(f"Agreement {other.reference} is netted with this one. {error}") from error
            parts.append(dollars(f"Under agreement {other.reference}", value, "Its own page has the workings."))
        return total(own.label, parts)

    def _requirement_on(self, when: date) -> Figure:
        return self._netted(lambda each, terms: credit.requirement(each.agreed, when, terms.need_credit()))

    @property
    def assessment(self) -> Assessment | None:
        """The supplier's that counts, which may be under another of its agreements."""
        return self._assessments.get(self.agreement.seat.company_id)

    @cached_property
    def _sharing_credit(self) -> tuple[list[Agreement], list[Agreement]]:
        """The position's own agreements, and then those together with the affiliates'."""
        running = self._suppliers.affiliated(self.agreement)
        own = [each for each in self.agreements if each in running] or [self.agreement]
        return own, [*own, *(each for each in running if each not in own)]

    @cached_property
    def _assessments(self) -> dict[UUID, Assessment]:
        """A company's latest counts, so that neither an older agreement nor an older application hides a downgrade."""
        _, group = self._sharing_credit
        assessments = [(each.seat.company_id, found) for each in group if (found := assessment_of(each))]
        return dict(sorted(assessments, key=lambda pair: pair[1].as_of))

    def _unsecured(self, kind: Literal["threshold", "limit"]) -> Figure:
        (own, group), latest, current = self._sharing_credit, self._assessments, self.assessment
        return credit.unsecured(
            kind,
            [credit.Standing(rating, each.net_worth) for each in latest.values() if (rating := self._rating(each))],
            self.credit,
            own=sum((each.quantity for each in own), ZERO),
            shared=sum((each.quantity for each in group), ZERO),
            guaranty=_guaranties(own, kind) if current and current.guarantor else None,
        )

    def _rating(self, assessment: Assessment) -> ratings.Rating | None:
        given = (ratings.parse(getattr(assessment, agency)) for agency in ratings.AGENCIES)
        return ratings.combine(given, self.credit.split_rating)

    def _posted(self, purpose: Purpose, label: str) -> Figure:
        def held(agreement: Agreement, terms: InForce) -> Figure:
            postings = [
                dollars(str(each), each.balance, f"Received {day(each.received_on)}")
                for each in agreement.postings.all()
                if each.purpose == purpose and each.balance and not each.has_expired(terms.today)
            ]
            return total(label, postings)

        prefetch_related_objects(self.agreements, "postings__entries")
        return self._netted(held)

    def _open(self, kind: Demand.Kind, label: str) -> Figure:
        def outstanding(agreement: Agreement, terms: InForce) -> Figure:
            demands = [each for each in agreement.demands.all() if (each.kind, each.state) == (kind, Demand.State.OPEN)]
            return total(label, [dollars(day(terms.day_of(each.at)), each.outstanding) for each in demands])

        return self._netted(outstanding)


def positions(agreements: Iterable[Agreement]) -> dict[Agreement, Position]:
    """Of those that still run and have credit terms, in as many queries for ten suppliers as for one."""
    read: dict[UUID, Suppliers] = {}
    found = {}
    for agreement in agreements:
        if agreement.auction_id not in read:
            read[agreement.auction_id] = Suppliers(InForce(agreement.auction))
            prefetch_related_objects(read[agreement.auction_id].live, *STATEMENTS, *COLLATERAL)
        suppliers = read[agreement.auction_id]
        terms = suppliers.terms_of(agreement)
        if agreement.runs_on(terms.today) and terms.credit:
            found[agreement] = Position(agreement, terms, suppliers)
    return found


def _mark_to_market(agreement: Agreement, terms: InForce) -> Figure:
    supplies = agreement.agreed
    if not terms.auction.commodity.is_energy:
        return dollars("Mark-to-market exposure", ZERO, "Capacity is not valued against forward energy prices.")
    if not any(supply.period.since(terms.today).days for supply in supplies):
        return dollars("Mark-to-market exposure", ZERO, "No delivery remains.")
    initial, latest = terms.initial_valuation, terms.latest_valuation
    if initial is None or latest is None:
        raise MissingData("The utility has not uploaded the forward prices of its auction's closing day.")
    return exposure.mark_to_market(supplies, terms.today, initial.market, latest.market)


def _unpaid(agreement: Agreement) -> Figure:
    owed = [dollars(str(each), each.owed_to_supplier) for each in agreement.statements.all()]
    return total("Billed and owed to the supplier", [each for each in owed if each.value > 0])


def _guaranties(agreements: list[Agreement], kind: Literal["threshold", "limit"]) -> Decimal | None:
    """Their sum, or None if one is unlimited."""
    backed = [found for each in agreements if (found := assessment_of(each)) and found.guarantor]
    amounts = [each.threshold_guaranty if kind == "threshold" else each.limit_guaranty for each in backed]
    return None if None in amounts else sum(filter(None, amounts), ZERO)


aliases.keep(__name__)
