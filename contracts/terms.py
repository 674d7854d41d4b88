"""The terms in force for an auction's agreements: the rulebook's, and otherwise those that the utility entered."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from applications.business_days import BusinessDays
from auction.models import Auction
from backbone import clock
from backbone.errors import DomainError
from contracts.arithmetic.interest import Rates
from contracts.models import InterestRate, Terms, Valuation
from contracts.rules import BillingTerms, CreditTerms, whole_agreement


class InForce:
    """Reads each thing once. Make a new one after taking the auction's lock."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.rules = whole_agreement(auction.rules)

    @cached_property
    def now(self) -> datetime:
        return clock.now().astimezone(self.auction.zone)

    @property
    def today(self) -> date:
        return self.now.date()

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.auction.zone).date()

    def ahead(self, day: date, count: int) -> date:
        return BusinessDays.of(self.auction).add(day, count)

    def sign_by(self, since: date) -> date:
        days = self.rules.sign_days
        return self.ahead(since, days) if self.rules.business_days else since + timedelta(days)

    @property
    def final_at(self) -> datetime | None:
        """When the result could no longer be undone."""
        if self.auction.decision == Auction.Decision.REJECTED:
            return None
        return self.auction.certified_at if self.rules.created_at == "certification" else self.auction.decided_at

    @cached_property
    def entered(self) -> Terms:
        return Terms.objects.filter(auction=self.auction).first() or Terms(auction=self.auction)

    @cached_property
    def credit(self) -> CreditTerms | None:
        return self.rules.credit or (CreditTerms.from_json(self.entered.credit) if self.entered.credit else None)

    @cached_property
    def billing(self) -> BillingTerms | None:
        return self.rules.billing or (
            BillingTerms.model_validate(self.entered.billing) if self.entered.billing else None
        )

    @property
    def lacks_fee(self) -> bool:
        return self.rules.tranche_fee and self.entered.tranche_fee is None

    @property
    def fee_notice_days(self) -> int | None:
        """None unless the manager announces a tranche fee before bidding."""
        return self.rules.tranche_fee_notice_days if self.rules.tranche_fee and not self.auction.is_trial else None

    @cached_property
    def fee_is_announced(self) -> bool:
        return self.auction.entries.filter(kind="tranche-fee-announced").exists()

    def need_credit(self) -> CreditTerms:
        if self.credit is None:
            raise DomainError("The rulebook has no credit terms. The utility enters them under Terms.")
        return self.credit

    def need_billing(self) -> BillingTerms:
        if self.billing is None:
            raise DomainError("The rulebook has no billing terms. The utility enters them under Terms.")
        return self.billing

    def rates(self, kind: InterestRate.Kind, cap: Decimal | None = None) -> Rates:
        percents = {each.since: each.percent for each in self._interest_rates if each.kind == kind}
        return Rates(kind.label, percents, self.rules.year_days, cap)

    @cached_property
    def initial_valuation(self) -> Valuation | None:
        return self.auction.valuations.filter(is_initial=True).first()

    @cached_property
    def latest_valuation(self) -> Valuation | None:
        return self.auction.valuations.filter(is_initial=False).first() or self.initial_valuation

    @cached_property
    def _interest_rates(self) -> list[InterestRate]:
        return list(self.auction.interest_rates.all())
