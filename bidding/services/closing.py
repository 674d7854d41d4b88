"""A close cannot be undone, so a round that would close the auction can be held for the manager first."""

from backbone import heartbeat
from backbone.errors import DomainError
from backbone.formatting import time_of_day
from bidding import default_bids, state
from bidding.models import Round
from bidding.services.timetable import note
from clearing import model


def hold_if_needed(round_: Round, after: model.State) -> None:
    """The caller saves the round. Bidders and the utility see only that it is being calculated."""
    auction, round_.held_for = round_.auction, []
    if not auction.holds_closing_round or after.status != "closed":
        return
    absent = [each.seat.code for each in default_bids.made(auction, round_=round_)]
    causes = {
        Round.Hold.DEFAULT_BID: bool(absent),
        Round.Hold.CUT_ALLOWED: not round_.is_sealed and not state.cut_lapsed(auction, round_),
        Round.Hold.RERUN_ALLOWED: not state.why_no_rerun(auction, round_),
    }
    round_.held_for = [cause.value for cause, applies in causes.items() if applies]
    if round_.held_for:
        round_.held = True
        note(round_, "closing-round-held", {"causes": round_.held_for, "default_bids": absent})


def fault_for_going_back(round_: Round, stated: str) -> str:
    """The manager has seen who would win, so a bidder that stayed away gets another chance only through our fault."""
    if Round.Hold.DEFAULT_BID not in round_.held_for:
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
