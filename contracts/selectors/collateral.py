"""A supplier's collateral position under one agreement."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Literal
from uuid import UUID

from applications import ratings
from backbone.templatetags.formats import day
from contracts.arithmetic import credit, exposure
from contracts.arithmetic.figures import ZERO, Figure, MissingData, dollars, excess, total
from contracts.arithmetic.interest import interest
from contracts.arithmetic.periods import month_of
from contracts.models import Agreement, Assessment, Demand, InterestRate, Posting, Purpose
from contracts.selectors.agreements import sister_auctions
from contracts.terms import InForce


@dataclass(frozen=True)
class Expiry:
    posting: Posting
    substitute_by: date


def assessment_of(agreement: Agreement) -> Assessment | None:
    return getattr(agreement, "assessment", None)


def running_agreements(terms: InForce) -> list[Agreement]:
    """All that draw on the utility's unsecured credit today, in any of its auctions."""
    return list(
        Agreement.objects.filter(
            auction__in=sister_auctions(terms.auction),
            status__in=Agreement.LIVE,
            lots__ends_on__gte=terms.today,
        )
        .distinct()
        .select_related("seat", "assessment")
        .prefetch_related("lots", "assessment__affiliates")
    )


def affiliated(agreement: Agreement, running: list[Agreement]) -> list[Agreement]:
    """The running agreements of the supplier and its affiliates. A tie counts whichever side it was entered on."""
    ties = [
        {each.seat.company_id, *(company.id for company in assessment.affiliates.all())}
        for each in running
        if (assessment := assessment_of(each))
    ]
    group: set[UUID] = {agreement.seat.company_id}
    while joining := [tie for tie in ties if tie & group and tie - group]:
        group.update(*joining)
    return [each for each in running if each.seat.company_id in group]


def expiring(agreement: Agreement, terms: InForce) -> list[Expiry]:
    if terms.credit is None:
        return []
    horizon = terms.today + timedelta(terms.credit.warning_days)
    return [
        Expiry(posting, posting.expires_on - timedelta(terms.credit.substitute_days))
        for posting in agreement.postings.all()
        if posting.expires_on and posting.expires_on <= horizon and posting.balance
    ]


class Position:
    """Needs credit terms. The figures that rest on forward prices raise MissingData when those are lacking."""

    def __init__(self, agreement: Agreement, terms: InForce, running: list[Agreement] | None = None) -> None:
        self.agreement, self.terms, self.credit = agreement, terms, terms.need_credit()
        self._group = affiliated(agreement, running_agreements(terms) if running is None else running)

    @cached_property
    def requirement(self) -> Figure:
        return credit.requirement(self.agreement.supplies, self.terms.today, self.credit)

    @property
    def requirement_by_month(self) -> list[Figure]:
        supplies = self.agreement.supplies
        months = sorted(month for month in self.agreement.months if month >= month_of(self.terms.today))
        return [replace(credit.requirement(supplies, month, self.credit), label=f"{month:%B %Y}") for month in months]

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
    def mark_to_market(self) -> Figure:
        supplies, today = self.agreement.supplies, self.terms.today
        if not self.terms.auction.is_clock:
            return dollars("Mark-to-market exposure", ZERO, "Capacity is not valued against forward energy prices.")
        if not any(supply.period.since(today).days for supply in supplies):
            return dollars("Mark-to-market exposure", ZERO, "No delivery remains.")
        initial, latest = self.terms.initial_valuation, self.terms.latest_valuation
        if initial is None or latest is None:
            raise MissingData("The utility has not uploaded the forward prices of the auction's closing day.")
        return exposure.mark_to_market(supplies, today, initial.market, latest.market)

    @cached_property
    def exposure(self) -> Figure:
        unpaid = [
            dollars(str(each), owed) for each in self.agreement.statements.all() if (owed := each.owed_to_supplier) > 0
        ]
        return excess("Total exposure", self.mark_to_market, total("Billed and owed to the supplier", unpaid))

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

    def _unsecured(self, kind: Literal["threshold", "limit"]) -> Figure:
        group = [self.agreement, *(each for each in self._group if each != self.agreement)]
        assessments = [(each.seat.company_id, found) for each in group if (found := assessment_of(each))]
        # A company's latest assessment counts, so that a downgrade is not hidden by an older agreement.
        latest = dict(sorted(assessments, key=lambda pair: pair[1].at))
        own, current, guaranty = assessment_of(self.agreement), latest.get(self.agreement.seat.company_id), None
        if own and own.guarantor:
            guaranty = own.threshold_guaranty if kind == "threshold" else own.limit_guaranty
        elif current and current.guarantor:
            guaranty = ZERO  # A guaranty backs only the agreement for which it was given.
        standings = [
            credit.Standing(rating, each.net_worth) for each in latest.values() if (rating := self._rating(each))
        ]
        shared = sum((each.quantity for each in group), ZERO)
        return credit.unsecured(
            kind, standings, self.credit, own=self.agreement.quantity, shared=shared, guaranty=guaranty
        )

    def _rating(self, assessment: Assessment) -> ratings.Rating | None:
        given = (ratings.parse(getattr(assessment, agency)) for agency in ratings.AGENCIES)
        return ratings.combine(given, self.credit.split_rating)

    def _posted(self, purpose: Purpose, label: str) -> Figure:
        held = [
            dollars(f"{each.get_form_display()} {each.reference}", each.balance, f"Received {day(each.received_on)}")
            for each in self.agreement.postings.all()
            if each.purpose == purpose and each.balance and not each.has_expired(self.terms.today)
        ]
        return total(label, held)

    def _open(self, kind: Demand.Kind, label: str) -> Figure:
        demands = [
            each for each in self.agreement.demands.all() if each.kind == kind and each.state == Demand.State.OPEN
        ]
        return total(label, [dollars(day(self.terms.day_of(each.at)), each.outstanding) for each in demands])


def cash_interest(agreement: Agreement, terms: InForce) -> Figure:
    """Unpaid interest on cash, through the end of last month."""
    rates = terms.rates(InterestRate.Kind.CASH, terms.need_credit().interest_cap_percent)
    since = max((payment.until for payment in agreement.interest_payments.all()), default=date.min)
    until, parts = month_of(terms.today), []
    for posting in agreement.postings.all():
        if posting.form == Posting.Form.CASH:
            held: list[tuple[Decimal, date]] = [(each.amount, min(each.on, until)) for each in posting.releases.all()]
            start = max(posting.received_on, since)
            parts += [
                interest(f"Cash {posting.reference}", amount, start, end, rates)
                for amount, end in [*held, (posting.balance, until)]
            ]
    return total("Interest on cash held", [part for part in parts if part.value])
