from typing import Any

from accounts import events
from accounts.models import Company, User
from accounts.services.companies import who_may_bid
from auction.models import Auction
from bidding.authority.models import Mandate
from bidding.authority.selectors import waiting_bids


def describe_departure(company: Company, person: User, **unused: Any) -> list[str]:
    effects = [
        f"The {each.title} that {person} entered in {each.seat.auction} can still be approved, unless it is declined."
        for each, chance in waiting_bids(seat__company=company, by=person)
        if chance.is_open
    ]
    if person.may_bid and who_may_bid(company).exclude(pk=person.pk).count() < 2:
        unfinished = (Auction.Status.SETUP, Auction.Status.LIVE)
        mandates = Mandate.objects.filter(seat__company=company, seat__auction__status__in=unfinished)
        effects += [
            f"Nobody would be left to approve a bid in {each.seat.auction}. Add a trader, or end approvals there."
            for each in mandates.exclude(approval=Mandate.Approval.NONE).select_related("seat__auction")
        ]
    return effects


def register() -> None:
    events.leaving_asked.connect(describe_departure)
