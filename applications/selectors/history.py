"""Other auctions, as they bear on this one's caps.

Tranches already won are found by the utility's name and the company's account, so another spelling of the one or a
second of the other would lift a cap. What is here stops that, or shows it to the reviewer.
"""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from accounts.models import User
from applications import names
from applications.models import Application
from applications.selectors.associations import own_names
from applications.selectors.basics import rules_of
from auction.holdings import overlapping, unexpired
from auction.models import Auction, Role, Seat


@dataclass(frozen=True)
class Reach:
    """From what is public: the auctions whose awards count against a credit cap, and the utilities whose do not."""

    counted: list[Auction]
    other_utilities: list[str]


def why_utility_is_in_doubt(auction: Auction) -> str:
    """The first auction to open under a spelling settles it, so there is always one that passes."""
    opened = _other_auctions(auction).exclude(opened_at=None)
    if auction.created_in_program or opened.filter(utility=auction.utility).exists():
        return ""
    for earlier in opened.order_by("-opened_at"):
        start = f"The rulebook names the utility “{auction.utility}”, and an earlier auction “{earlier.utility}”."
        advice = f"{start} Tranches already won count only under one name, so write the earlier one"
        if names.same(earlier.utility, auction.utility):
            return f"{advice}."
        is_renamed = earlier.rules.name == auction.rules.name and earlier.rules.utility != auction.rules.utility
        if is_renamed and not earlier.created_in_program:
            return f"{advice}. If this is another utility, give its rulebook another name than “{auction.rules.name}”."
    return ""


def reach_of_credit_caps(auction: Auction) -> Reach | None:
    if not rules_of(auction).credit.counts_tranches_won:
        return None
    alongside = overlapping(unexpired(auction), "products__delivery_start", "products__delivery_end")
    others = list(_other_auctions(auction).filter(alongside, is_published=True).distinct().order_by("created_at"))
    return Reach(
        counted=[each for each in others if each.utility == auction.utility],
        other_utilities=sorted({each.utility for each in others} - {auction.utility}),
    )


def namesake_winners(application: Application, reviewer: User) -> list[Seat]:
    """Other accounts of a like name that won this utility's tranches, in auctions that the reviewer oversaw."""
    auction = application.auction
    if not rules_of(auction).credit.counts_tranches_won:
        return []
    overseen = Q(appointments__user=reviewer, appointments__role__in=[Role.MANAGER, Role.COMMISSION])
    earlier = _other_auctions(auction).filter(overseen, utility=auction.utility)
    winners = Seat.objects.filter(auction__in=earlier, awards__isnull=False).exclude(company=application.company)
    return [
        seat
        for seat in winners.select_related("auction", "company").distinct()
        if any(names.alike(seat.company.name, name) for name in own_names(application))
    ]


def _other_auctions(auction: Auction) -> QuerySet[Auction]:
    return Auction.objects.filter(trial_of=None).exclude(pk=auction.pk)
