"""The `[qualification]` table of a rulebook. Nothing here needs Django."""

from datetime import time
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from applications.ratings import Agency, RatingValue, Split
from auction.rulebook import Mistake, Money, Percent, Rules, Section, Text
from auction.rulebook.base import Count

Key = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")]
Sentence = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Days = Annotated[int, Field(ge=0, le=365)]
ItemName = Literal[
    "company", "representative", "nominees", "agent", "market", "credit_contact", "guarantor", "ratings", "financials",
    "foreign", "arrangements", "fee", "offer", "associations",
]  # fmt: skip


class ExtraQuestion(Rules):
    key: Key
    label: Sentence
    kind: Literal["text", "lines", "paper"] = "text"
    required: bool = True


class Certification(Rules):
    key: Key
    text: Sentence
    may_explain: bool = False  # An applicant that cannot make it explains why, and the manager decides.


class Part(Rules):
    title: Text
    asks: Annotated[tuple[ItemName, ...], Field(max_length=20)]
    questions: Annotated[tuple[ExtraQuestion, ...], Field(max_length=50)] = ()
    certifications: Annotated[tuple[Certification, ...], Field(max_length=50)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        lists: dict[str, list[str]] = {
            "asks": list(self.asks),
            "questions": [question.key for question in self.questions],
            "certifications": [certification.key for certification in self.certifications],
        }
        for name, keys in lists.items():
            for index, key in enumerate(keys):
                if key in keys[:index]:
                    raise Mistake(f'"{key}" is used twice.', name, index)
        return self


class CapRow(Rules):
    at_least: RatingValue
    tranches: Count | None = None  # None is no cap.


class InternalRating(Rules):
    worst: Annotated[int, Field(ge=2, le=100)]
    security_from: Annotated[int, Field(ge=1, le=100)]
    security: Money
    no_security_from: RatingValue | None = None  # An agency's rating that puts a seller before `security_from`.


class Credit(Rules):
    agencies: Annotated[tuple[Agency, ...], Field(min_length=1, max_length=3)]
    split: Split
    confirm_split: bool = False  # The manager confirms `split`, or chooses another, with the calendar.
    assessed_by: Literal["manager", "utility"]
    caps: tuple[CapRow, ...] = ()
    lowest_cap: Count | None = None  # Below every row, and for the unrated.
    caps_seats_by_hand: bool = False
    counts_tranches_won: bool = False
    shared_by_affiliates: bool = False
    internal_rating: InternalRating | None = None


class Offer(Rules):
    by_product: bool
    interest_by_product: bool = False
    priced: bool = True  # Made at each end of the range of starting prices. Otherwise it is one number.
    load_cap_percent: Percent | None = None
    revision_days: Days | None = None  # To revise an offer after new seasonal factors. None gives no such right.

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.priced and (self.by_product or self.interest_by_product):
            raise Mistake("An offer that is not priced is one number, and cannot be by product.", "priced")
        return self


class Security(Rules):
    kinds: Annotated[tuple[Literal["letter-of-credit", "cash"], ...], Field(min_length=1)]
    per_tranche: Money | None = None
    additional: tuple[Literal["guaranty", "reference"], ...] = ()
    guaranty_per_tranche: Money | None = None
    guaranty_follows_requirement: bool = False  # It is the contract's credit requirement, less `per_tranche`.
    guarantor_must_commit: bool = False
    valid_days: Days
    valid_days_are_business: bool = False
    utility_sees: Literal["nothing", "redacted", "all"]
    changes_may_be_proposed: bool = False
    letter_days: Days = 0  # The least that a letter of credit runs from its issue.
    bank_rating: RatingValue | None = None  # The least for the bank that issues one.
    disqualifies: bool = False  # A capacity seller's missing or late security cannot be waived.


class Deadlines(Rules):
    day_opens: time
    day_closes: time
    cure_days: Days
    security_cure_days: Days
    decision_days: Days
    uncertified_days: Days | None = None  # In place of `decision_days`, for a Part 2 that lacks a certification.
    first_review_by: time | None = (
        None  # A form that comes before this is reviewed that day, and else by this on the next.
    )


class Qualification(Section):
    KEY = "qualification"

    market: Text
    open_until_close: bool = False  # Both forms may come in any order until bidding ends; the first gives the seat.
    participation_fee: Money | None = None
    certify_again: Sentence | None = None
    part1_stands_months: Annotated[int, Field(ge=0, le=60)] = 0  # For a later auction of the same delivery period.
    lists_go_to: tuple[Literal["bidder", "utility", "commission"], ...] = ()
    association_notice: bool = False  # The commission and the utility hear of a possible association.
    monitor_sees_associations: bool = False
    credit: Credit
    offer: Offer | None = None
    security: Security
    deadlines: Deadlines
    part1: Part = Part(title="Part 1", asks=())  # Without it there is one application, which is Part 2.
    part2: Part

    def part(self, number: int) -> Part:
        return self.part1 if number == 1 else self.part2

    @property
    def parts(self) -> tuple[int, ...]:
        return (1, 2) if self.has_part1 else (2,)

    @property
    def has_part1(self) -> bool:
        return "part1" in self.model_fields_set

    @property
    def credit_part(self) -> int:
        return 1 if "ratings" in self.part1.asks else 2

    @model_validator(mode="after")
    def _check(self) -> Self:
        asked = [*self.part1.asks, *self.part2.asks]
        for index, name in enumerate(self.part2.asks):
            if name in self.part1.asks:
                raise Mistake(f'Part 1 already asks for "{name}".', "part2", "asks", index)
        if "ratings" not in asked:
            raise Mistake('One of the parts must ask for "ratings".', "part1", "asks")
        if "guarantor" in asked and "guarantor" not in self.part(self.credit_part).asks:
            raise Mistake('Ask for "guarantor" in the part that asks for "ratings".', "part1", "asks")
        if "offer" in self.part1.asks or ("offer" in asked) != (self.offer is not None):
            raise Mistake('"offer" belongs in Part 2, together with a [qualification.offer] table.', "part2", "asks")
        if self.open_until_close == (self.offer is not None):
            raise Mistake("Set this to true exactly when there is no indicative offer.", "open_until_close")
        if self.open_until_close and not self.has_part1:
            raise Mistake(
                "This needs a [qualification.part1] table, whose form registers the bidder.", "open_until_close"
            )
        if self.offer and self.has_part1 and self.credit_part != 1:
            raise Mistake('The offer depends on the credit cap, so Part 1 must ask for "ratings".', "part1", "asks")
        if ("fee" in asked) != bool(self.participation_fee) or "fee" in self.part2.asks:
            raise Mistake('"fee" belongs in Part 1, together with a participation_fee.', "part1", "asks")
        return self
