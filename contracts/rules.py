"""The `[contract]` table of a rulebook. docs/reference/rulebook.md explains each key."""

from datetime import date, time, timedelta
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from applications.ratings import RatingValue, Split
from auction.rulebook import Mistake, Money, Percent, Rulebook, Rules, Section, Text, builtin, builtin_names

Days = Annotated[int, Field(ge=0, le=1000)]
DayOfMonth = Annotated[int, Field(ge=1, le=28)]
Step = Literal["next-auction", "supplemental-auction", "current-suppliers", "spot-market", "bilateral"]
Ladder = Annotated[tuple[Step, ...], Field(min_length=1, max_length=5)]
AUCTION_STEPS = ("next-auction", "supplemental-auction")
LAST_STEPS = ("spot-market", "bilateral")


class Grade(Rules):
    """Unsecured credit for a rating of at least `rating`. An absent cap is no cap."""

    rating: RatingValue
    percent: Percent
    threshold_cap: Money | None = None
    limit_cap: Money | None = None


class RequirementStep(Rules):
    """The independent credit requirement while at least `months_left` months remain. For capacity it is per MW."""

    months_left: Annotated[int, Field(ge=1, le=600)]
    per_tranche: Money
    term_months: Annotated[int, Field(ge=1, le=600)] | None = None  # The length of product whose table it is in.


class CreditTerms(Rules):
    split_rating: Split
    minimum_margin: Money
    cutoff: time
    cash_days: Days
    letter_days: Days
    late_days: Days
    substitute_days: Days
    warning_days: Days
    interest_cap_percent: Percent | None = None
    interest_day: DayOfMonth | None = None
    nets_agreements: bool = False
    grades: Annotated[tuple[Grade, ...], Field(max_length=25)] = ()
    requirement: Annotated[tuple[RequirementStep, ...], Field(max_length=100)] = ()

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls.model_validate({**stored, "cutoff": time.fromisoformat(stored["cutoff"])})

    def table_for(self, term_months: int | None) -> int | None:
        """Whose table a product reads: its own, the general one (None), the next longer product's, or the longest."""
        terms = {step.term_months for step in self.requirement}
        if term_months in terms:
            return term_months
        if None in terms:
            return None
        lengths = sorted(filter(None, terms))
        return next((each for each in lengths if term_months and each > term_months), max(lengths, default=None))

    def requirement_for(self, months_left: int, term_months: int | None = None) -> Decimal:
        table = self.table_for(term_months)
        steps = [step for step in self.requirement if step.term_months == table and step.months_left <= months_left]
        return max(steps, key=lambda step: step.months_left).per_tranche if steps else Decimal(0)

    def substitute_by(self, expires_on: date) -> date:
        return expires_on - timedelta(self.substitute_days)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({grade.rating for grade in self.grades}) < len(self.grades):
            raise Mistake("A rating is listed twice.", "grades")
        if len({(step.term_months, step.months_left) for step in self.requirement}) < len(self.requirement):
            raise Mistake("A number of months is listed twice.", "requirement")
        if self.warning_days < self.substitute_days:
            raise Mistake("The warning cannot come after the substitute is due.", "warning_days")
        return self


class BillingTerms(Rules):
    statement_days: Days
    due_day: DayOfMonth
    dispute_days: Days
    band_percent: Percent = Decimal(0)
    correction_days: Days | None = None
    against_real_time: bool = False
    error_months: Annotated[int, Field(ge=1, le=120)] | None = None


class TerminationTerms(Rules):
    """With these, a default is settled in one payment that is worked out here."""

    notice_days: Days
    payment_days: Days
    dispute_days: Days


class EventOfDefault(Rules):
    """`cure_days` are business days from the notice, or `from_failure`. It `needs` what the ledger must show."""

    code: Text
    name: Text
    by: Literal["supplier", "utility", "either"] = "either"
    cure_days: Days = 0
    from_failure: bool = False
    needs: Literal["overdue-payment", "overdue-collateral"] | None = None
    supplier_may_terminate: bool = False


class SecurityTerms(Rules):
    """What becomes of pre-bid security after the close."""

    held_from: Literal["start", "close"] = "close"
    held_days: Days = 0
    held_days_are_business: bool = False
    return_days: Days | None = None
    interest_cap_percent: Percent | None = None
    carry_over: bool = False
    forfeit_ends_agreement: bool = False


class ContingencyTerms(Rules):
    unfilled: Ladder = ("spot-market",)
    defaulted: Ladder = ("spot-market",)
    lead_days: Days | None = None
    default_months_left: Days | None = None
    offer_days: Days = 2

    @field_validator("unfilled", "defaulted")
    @classmethod
    def _check_ladder(cls, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        if len(set(steps)) < len(steps):
            raise Mistake("A step is listed twice.")
        if [step for step in steps if step in LAST_STEPS] != [steps[-1]]:
            raise Mistake('The last step, and no other, is "spot-market" or "bilateral".')
        return steps


class ContractRules(Section):
    KEY = "contract"

    agreement: Text
    created_at: Literal["close", "acceptance", "certification"]
    sign_days: Days
    business_days: bool = False
    assurance_days: Days | None = None
    round_seasonal_price: bool = False
    tranche_fee: bool = False
    tranche_fee_notice_days: Days | None = None
    year_days: Literal[360, 365] = 360
    security: SecurityTerms = SecurityTerms()
    contingency: ContingencyTerms = ContingencyTerms()
    credit: CreditTerms | None = None
    billing: BillingTerms | None = None
    termination: TerminationTerms | None = None
    events_of_default: Annotated[tuple[EventOfDefault, ...], Field(max_length=50)] = ()

    @field_validator("events_of_default")
    @classmethod
    def _check_events(cls, events: tuple[EventOfDefault, ...]) -> tuple[EventOfDefault, ...]:
        if len({each.code for each in events}) < len(events):
            raise Mistake("A code is listed twice.")
        return events


def rules_of(rulebook: Rulebook) -> ContractRules:
    """A rulebook without the table makes no agreements. The stand-in only spares callers a check for None."""
    return rulebook.section(ContractRules) or ContractRules(agreement="Agreement", created_at="acceptance", sign_days=0)


def whole_agreement(rulebook: Rulebook) -> ContractRules:
    """A copy of a built-in agreement that is silent on events of default and the time for errors has the built-in's."""
    rules = rules_of(rulebook)
    if rulebook.name not in builtin_names() or "events_of_default" in rules.model_fields_set:
        return rules
    known = rules_of(builtin(rulebook.name))
    if rules.billing is None or known.billing is None or rules.billing.error_months:
        return rules
    billing = rules.billing.model_copy(update={"error_months": known.billing.error_months})
    filled = rules.model_copy(update={"events_of_default": known.events_of_default, "billing": billing})
    return known if filled == known else rules
