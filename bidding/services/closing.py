"""A close cannot be undone, so a round that would close the auction can be held for the manager first."""

from backbone import heartbeat
from backbone.errors import DomainError
from backbone.formatting import time_of_day
from bidding import default_bids
from bidding.models import Round
from bidding.services.timetable import note
from clearing import model


def hold_if_needed(round_: Round, after: model.State) -> None:
    """The caller saves the round. Bidders and the utility see only that it is being calculated."""
    is_watched = round_.auction.holds_closing_round and after.status == "closed"
    absent = [each.seat.code for each in default_bids.made(round_.auction, round_=round_)] if is_watched else []
    round_.held_for = Round.Hold.DEFAULT_BID if absent else ""
    if round_.held_for:
        round_.held = True
        note(round_, "closing-round-held", {"cause": round_.held_for, "default_bids": absent})


def fault_for_going_back(round_: Round, stated: str) -> str:
    """The manager has seen who would win, so a bidder that stayed away gets another chance only through our fault."""
    if round_.held_for != Round.Hold.DEFAULT_BID:
        return ""
    if fault := "; ".join(filter(None, [*detected_faults(round_), stated.strip()])):
        return fault
    raise DomainError(
        "Downtick detected no fault on our side in this round. Record the one that kept a bidder out, or release the "
        "results.",
        rule="no-fault",
        field="fault",
    )


def detected_faults(round_: Round) -> list[str]:
    """Those too short for a time-out. Any before the phase last began in full have been made good."""
    start = round_.watched_from or round_.starts_at
    faults = heartbeat.faults_between(start, round_.ends_at or start, round_.auction_id)
    return [
        f"{each.get_cause_display()} from {time_of_day(each.began)} to {time_of_day(each.ended)}" for each in faults
    ]
