"""Agreements follow the auction's turning points."""

from datetime import datetime
from typing import Any

from django.dispatch import receiver

from auction import events, holdings
from auction.models import Auction
from contracts.rules import rules_of
from contracts.selectors.agreements import makes_contracts
from contracts.selectors.contingency import taken_over
from contracts.services import agreements, vacancies

holdings.held_elsewhere(taken_over)


def _reach(auction: Auction, point: str, at: datetime | None) -> None:
    if at is None or not makes_contracts(auction) or auction.decision == Auction.Decision.REJECTED:
        return
    created_at = rules_of(auction.rules).created_at
    if point == created_at:
        agreements.create_agreements(auction, at)
    if point == ("certification" if created_at == "certification" else "acceptance"):
        vacancies.open_unfilled(auction)


@receiver(events.closed)
def on_close(auction: Auction, **_: Any) -> None:
    _reach(auction, "close", auction.closed_at)


@receiver(events.accepted)
def on_acceptance(auction: Auction, **_: Any) -> None:
    _reach(auction, "acceptance", auction.decided_at)


@receiver(events.certified)
def on_certification(auction: Auction, **_: Any) -> None:
    _reach(auction, "certification", auction.certified_at)


@receiver([events.rejected, events.cancelled])
def on_no_result(auction: Auction, **_: Any) -> None:
    agreements.void_agreements(auction)
    vacancies.send_back(auction)
