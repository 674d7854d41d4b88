"""The manager's controls: what each asks, and when it is offered. Its service makes the final check."""

from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings

from auction.models import Auction
from auction.services.locking import STATUS_WORDS
from bidding import state
from bidding.board import Board
from bidding.console import forms
from bidding.models import Round
from bidding.services import interventions, opening, timing

Phase = Round.Phase
Status = Auction.Status


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    about: str
    service: Callable[..., list[str]]
    form: type[forms.BareForm] = forms.ControlForm
    unfit: Callable[[Board], str] = lambda board: ""  # Why a live auction does not take it now.
    statuses: tuple[Status, ...] = (Status.LIVE,)
    # Refused if the auction has moved on since the manager looked. Stopping the clock never is.
    checks_seen: bool = True
    shows_supply: bool = False
    danger: bool = False

    def obstacle(self, auction: Auction, board: Board | None) -> str:
        if auction.status not in self.statuses:
            return f"The auction {STATUS_WORDS[Status(auction.status)]}."
        return self.unfit(board) if board else ""


def _published(board: Board) -> str:
    return f"The results of {board.round} are already with the bidders." if board.round.published_at else ""


def _cannot_hold(board: Board) -> str:
    return "The results are already held." if board.round.held else _published(board)


def _cannot_override(board: Board) -> str:
    calculation = board.calculation
    if calculation is None:
        return "There are no next prices yet. Hold the results, and override once they are calculated."
    falls = calculation.next_prices and calculation.state["over_subscribed"]
    return _published(board) or ("" if falls else "No price falls after this round.")


def _cannot_cut(board: Board) -> str:
    if board.round.is_sealed:
        return "A sealed round's volume is fixed."
    return board.cut_lapsed or _published(board)


def _cannot_go_back(board: Board) -> str:
    untouched = board.round.phase == Phase.SCHEDULED and board.round.previous_id is None
    return "Round 1 has not started, so there is nothing to undo." if untouched else ""


def _cannot_skip(board: Board) -> str:
    round_ = board.round
    if round_.pause or (round_.phase == Phase.CALCULATING and round_.held):
        return "The auction is paused."
    return "Not everyone has bid yet." if round_.phase == Phase.BIDDING and board.missing else ""


CONTROLS = (
    Control(
        "open",
        "Open the auction",
        "From here the rules, the products and the bidders are fixed.",
        opening.open_auction,
        forms.OpeningForm,
        statuses=(Status.SETUP,),
        checks_seen=False,
    ),
    Control(
        "skip",
        "End this phase now",
        "Nothing here is binding, so nobody need wait for the clock.",
        timing.skip_ahead,
        forms.BareForm,
        _cannot_skip,
    ),
    Control(
        "resume",
        "Resume",
        "Start the clock again.",
        timing.resume,
        unfit=lambda board: "" if board.round.pause else "The auction is not paused.",
    ),
    Control(
        "hold",
        "Hold the results",
        "Keep this round's results from the bidders until you have reviewed them.",
        interventions.hold_results,
        unfit=_cannot_hold,
    ),
    Control(
        "release",
        "Release the results",
        "Let this round's results go to the bidders.",
        interventions.release_results,
        unfit=lambda board: "" if board.round.held else "No results are held.",
        shows_supply=True,
    ),
    Control(
        "override",
        "Override the decrement",
        "Set the next price of an over-subscribed product, as a price or as a percentage off.",
        interventions.override_prices,
        forms.OverrideForm,
        _cannot_override,
        shows_supply=True,
    ),
    Control(
        "cut",
        "Reduce the volume",
        "Lower the targets in this round's calculation. A target never rises again.",
        interventions.cut_volume,
        forms.CutForm,
        _cannot_cut,
        shows_supply=True,
    ),
    Control(
        "rerun",
        "Run round 1 again",
        "To draw more supply, void round 1 and hold it again at higher starting prices.",
        timing.rerun_first_round,
        forms.RerunForm,
        lambda board: state.why_no_rerun(board.auction, board.round),
        shows_supply=True,
        danger=True,
    ),
    Control(
        "schedule",
        "Change the schedule",
        "New lengths apply to coming phases. The end of this phase can be put off, but not brought forward.",
        timing.change_schedule,
        forms.ScheduleForm,
    ),
    Control(
        "time-out",
        "Call a time-out",
        "Stop the clock for a short while.",
        timing.call_time_out,
        forms.TimeOutForm,
        lambda board: "The auction is already paused." if board.round.pause else "",
        checks_seen=False,
    ),
    Control(
        "suspend",
        "Suspend",
        "Stop the auction for longer, such as overnight.",
        timing.suspend,
        forms.SuspendForm,
        lambda board: "The auction is already suspended." if board.round.pause == Round.Pause.SUSPENSION else "",
        checks_seen=False,
    ),
    Control(
        "remove",
        "Remove a bidder",
        "Take a bidder out of all further rounds. This cannot be undone.",
        interventions.remove_bidder,
        forms.RemoveForm,
        checks_seen=False,
        danger=True,
    ),
    Control(
        "go-back",
        "Go back a round",
        "After a fault, void a round and hold it again.",
        timing.go_back,
        forms.GoBackForm,
        unfit=_cannot_go_back,
        danger=True,
    ),
    Control(
        "cancel",
        "Cancel the auction",
        "End the auction without a result. This cannot be undone.",
        interventions.cancel,
        statuses=(Status.SETUP, Status.LIVE),
        checks_seen=False,
        danger=True,
    ),
)


def controls_of(auction: Auction) -> dict[str, Control]:
    """A real bidder is owed its time to revise, so only trials and the demo can end a phase early."""
    may_skip = auction.is_trial or settings.DEMO
    return {control.name: control for control in CONTROLS if control.name != "skip" or may_skip}


def offered(auction: Auction, board: Board | None) -> dict[str, Control]:
    return {name: control for name, control in controls_of(auction).items() if not control.obstacle(auction, board)}
