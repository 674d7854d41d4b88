"""Opening a clock auction: from here its rules, bidders and lottery are fixed."""

from django.db import transaction

from accounts.actors import Actor
from applications.services.closing import close_windows
from auction.models import Auction
from auction.services.lifecycle import mark_open
from auction.services.locking import lock
from auction.services.messaging import send_message
from auction.services.omissions import record_omissions, steps_not_done
from backbone import clock
from backbone.errors import DomainError
from backbone.formatting import moment
from bidding import state
from bidding.models import Round
from bidding.services.timetable import save
from clearing import codec


def obstacles(auction: Auction) -> list[str]:
    """What must be set before the auction can open."""
    products = list(auction.products.all())
    found = [f"{p.name} has no round 1 price." for p in products if p.starting_price is None]
    found += [f"{p.name} has a target of 0." for p in products if not p.target]
    if not products:
        found.append("There is no product.")
    if not auction.seats.filter(initial_eligibility__gt=0).exists():
        found.append("No registered bidder has any eligibility.")
    if auction.starts_at is None:
        found.append("Round 1 has no start time.")
    if state.clock_rules(auction).reporting.floor_is_secret and auction.reporting_floor is None:
        found.append(f"This rulebook needs a {'' if auction.floor_is_told else 'secret '}reporting floor.")
    return found


def omissions(auction: Auction) -> list[str]:
    """What the rulebook expects by the opening, and the manager may go without on a recorded reason."""
    rules, found = state.clock_rules(auction), []
    if rules.opening_asks_for_safeguards and not auction.is_trial:
        if rules.reservation_prices and (unset := auction.products.filter(reservation_price=None)):
            names = ", ".join(map(str, unset))
            found.append(f"There is no reservation price for {names}, so thin supply would win at the starting price.")
        if rules.volume_cuts and not auction.cut_criteria:
            found.append(
                "There are no criteria for a volume reduction, so none can be made however thin the supply is."
            )
    return found + steps_not_done(auction)


@transaction.atomic
def open_auction(
    *, actor: Actor, auction: Auction, seed: str | None = None, reason: str = "", ask_for_omissions: bool = False
) -> list[str]:
    """Round 1 starts at the auction's start time, or at once if that has passed. A `reason` passes a warning.

    The console sets `ask_for_omissions`. A program that opens an auction has nobody to ask.
    """
    lock(auction, Auction.Status.SETUP)
    if found := obstacles(auction):
        raise DomainError(" ".join(found), rule="not-ready")
    omitted = record_omissions(actor, auction, omissions(auction), reason) if ask_for_omissions else []
    closed_early = close_windows(actor=actor, auction=auction, reason=reason)
    setup = codec.setup_to_json(state.setup_of(auction))
    del setup["seed"]
    terms = {
        "setup": setup,
        "reporting_floor": auction.reporting_floor,
        "cut": {
            "criteria": auction.cut_criteria,
            "lapse_ratio": auction.cut_lapse_ratio,
            "last_round": auction.cut_last_round,
        },
    }
    mark_open(actor=actor, auction=auction, terms=terms, seed=seed)
    assert auction.starts_at
    starts_at = max(auction.starts_at, clock.now())
    lots = [
        {"product": p.code, "target": p.target, "price": f"{p.starting_price}", "previous_price": None, "fell": False}
        for p in auction.products.all()
    ]
    save(Round(auction=auction, number=1, lots=lots, phase=Round.Phase.SCHEDULED, starts_at=starts_at))
    send_message(
        actor=actor,
        auction=auction,
        body=f"The auction is open, and round 1 starts on {moment(starts_at)}. "
        f"The lottery is fixed, and its commitment is {auction.seed_commitment}.",
    )
    return [
        *omitted,
        *closed_early,
        f"Round 1 starts on {moment(starts_at)}, and the rounds then follow the schedule unattended.",
        "The rules, products and bidders can no longer change.",
        "The lottery's seed is drawn, and all participants get its commitment.",
    ]
