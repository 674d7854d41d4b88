"""Caps, initial eligibility and the security that goes with it. Nothing here needs Django."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import TypeVar

from applications.business_days import BusinessDays
from applications.ratings import Agency, Rating, Split, combine
from applications.rules import InternalRating, Qualification

Member = TypeVar("Member", bound=Hashable)


def rating_used(
    rules: Qualification, ratings: Mapping[Agency, Rating | None], split: Split | None = None
) -> Rating | None:
    return combine((ratings.get(agency) for agency in rules.credit.agencies), split or rules.credit.split)


def internal_ratings(scale: InternalRating, rating: Rating | None) -> range:
    """Those that a seller with this agency rating may be given. An unrated one may get any."""
    if scale.no_security_from is None or rating is None:
        return range(1, scale.worst + 1)
    if rating >= scale.no_security_from:
        return range(1, scale.security_from)
    return range(scale.security_from, scale.worst + 1)


def credit_cap(rules: Qualification, rating: Rating | None) -> int | None:
    reached = [row for row in rules.credit.caps if rating is not None and rating >= row.at_least]
    return max(reached, key=lambda row: row.at_least).tranches if reached else rules.credit.lowest_cap


def load_cap(rules: Qualification, volume: int) -> int | None:
    """Rounded down, since a bidder may not pass the percentage."""
    percent = rules.offer.load_cap_percent if rules.offer else None
    return None if percent is None else int(volume * percent // 100)


@dataclass(frozen=True)
class Caps:
    volume: int
    load: int | None = None
    credit: int | None = None
    held: int = 0  # Tranches already won that count against the credit cap.
    share: int | None = None  # Its part of a joint cap.

    @property
    def credit_left(self) -> int | None:
        return None if self.credit is None else max(self.credit - self.held, 0)

    @property
    def most(self) -> int:
        return self._tightest()[0]

    @property
    def binding(self) -> str:
        """The tightest cap, in words that follow "is above"."""
        return self._tightest()[1]

    def eligibility(self, offered: int) -> int:
        return min(offered, self.most)

    def _tightest(self) -> tuple[int, str]:
        won = f", less {self.held} already won" if self.held else ""
        caps = [
            (self.credit_left, f"the credit cap of {self.credit}{won}"),
            (self.load, f"the load cap of {self.load}"),
            (self.share, f"your share of {self.share} in a joint cap"),
            (self.volume, f"the volume of {self.volume}"),
        ]
        return min(((size, words) for size, words in caps if size is not None), key=lambda cap: cap[0])


def joint_cap(members: Iterable[Caps], *, credit: bool, load: bool) -> int | None:
    """What a group may hold together. Its one credit cap is its best member's; each also keeps its own."""
    caps = list(members)
    left = [each.credit_left for each in caps if each.credit_left is not None]
    limits = [max(left)] if credit and left and len(left) == len(caps) else []
    limits += [each.load for each in caps if load and each.load is not None]
    return min(limits, default=None)


def divide(cap: int, wanted: Mapping[Member, int]) -> dict[Member, int]:
    """Share a cap in proportion to what each wants. Spare tranches go to the largest remainders."""
    total = sum(wanted.values())
    if total <= cap:
        return dict(wanted)
    shares = {member: tranches * cap // total for member, tranches in wanted.items()}
    by_remainder = sorted(wanted, key=lambda member: -(wanted[member] * cap % total))
    for member in by_remainder[: cap - sum(shares.values())]:
        shares[member] += 1
    return shares


def security_due(
    rules: Qualification, tranches: int, *, internal_rating: int | None = None, per_tranche: Decimal | None = None
) -> Decimal:
    """`per_tranche` replaces the rulebook's rate, as a remedy for an association."""
    rate = rules.security.per_tranche if per_tranche is None else per_tranche
    due = tranches * (rate or Decimal(0))
    scale = rules.credit.internal_rating
    if scale and internal_rating is not None and internal_rating >= scale.security_from:
        due += scale.security
    return due


def guaranty_due(rules: Qualification, tranches: int, requirement: Decimal | None = None) -> Decimal:
    """`requirement` is the collateral for a tranche that a winner owes on signing."""
    if rules.security.guaranty_follows_requirement and requirement is not None:
        return tranches * max(requirement - (rules.security.per_tranche or 0), Decimal(0))
    return tranches * (rules.security.guaranty_per_tranche or Decimal(0))


def valid_through(rules: Qualification, bidding_day: date, days: BusinessDays) -> date:
    """The earliest expiry that an instrument may have."""
    count = rules.security.valid_days
    return days.add(bidding_day, count) if rules.security.valid_days_are_business else bidding_day + timedelta(count)
