import secrets
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from auction.models import Seat
from backbone import clock, locks
from backbone.errors import DomainError
from bidding import pricing, state
from bidding.rehearsal import game
from bidding.rehearsal.cases import CASES
from bidding.rehearsal.models import TERMS, Practice
from bidding.services.bids import Checked, Offer, check_clock_bid, check_sealed_bid
from bidding.state import opening_prices

MOST_COPIES = 5
LIFETIME = timedelta(days=7)


def practices_of(seat: Seat) -> QuerySet[Practice]:
    return seat.practices.filter(expires_at__gt=clock.now())


@transaction.atomic
def start(*, seat: Seat, case_name: str = "") -> Practice:
    """A copy of the auction or, by name, a guided case, which replaces the last try at it."""
    locks.alone(seat.id)  # The seat's row is not locked, since a real bid would have to wait for it.
    if case_name:
        case = CASES[case_name]
        seat.practices.filter(case_name=case_name).delete()
        terms, moves = case.terms(seat.auction.format), list(case.moves)
    elif practices_of(seat).filter(case_name="").count() >= MOST_COPIES:
        raise DomainError(f"Your company has {MOST_COPIES} practice auctions. Discard one to start another.")
    else:
        terms, moves = public_terms(seat, secrets.token_hex(16)), []
    now, stored = clock.now(), TERMS.dump_json(terms).decode()
    return seat.practices.create(
        created_at=now, expires_at=now + LIFETIME, case_name=case_name, terms=stored, moves=moves
    )


def public_terms(seat: Seat, seed: str) -> game.Terms:
    auction, rules = seat.auction, state.clock_rules(seat.auction)
    products, prices = list(auction.products.all()), opening_prices(auction)
    if len(prices) < len(products) or not all(product.target for product in products):
        raise DomainError("The manager has not set the targets and starting prices yet. Try a guided case meanwhile.")
    if not seat.initial_eligibility:
        raise DomainError("You have no eligibility in this auction. The guided cases are open to you.")
    return game.against_robots(
        format_=auction.format,
        closing=pricing.closing_of(rules, auction.format),
        targets={product.code: product.target for product in products},
        prices=prices,
        eligibility=seat.initial_eligibility,
        decrements=rules.decrements,
        reporting=auction.rules.reporting_in(auction.format),
        seed=seed,
        floor=auction.reporting_floor if auction.floor_is_told else None,
    )


def check(practice: Practice, offer: Offer) -> Checked:
    played = practice.game
    if played.state.sealed_ceiling is None:
        return check_clock_bid(played.situation, offer)
    return check_sealed_bid(played.dropped, played.state.sealed_ceiling, offer)


@transaction.atomic
def move(*, practice: Practice, content: Any) -> None:
    """Play a checked bid, or None for no bid. A second click on the same round changes nothing."""
    stored = Practice.objects.select_for_update().filter(pk=practice.pk).first()
    if stored and stored.moves == practice.moves:
        stored.moves.append(content)
        stored.save()
