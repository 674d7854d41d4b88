"""Extensions and recesses, as a bidder asks for them. Only the manager and the commission learn who asked."""

from datetime import datetime
from uuid import UUID

from accounts.actors import Actor
from accounts.models import User
from auction import feeds, record
from auction.models import Seat
from backbone import arrivals
from backbone.errors import DomainError
from bidding import state
from bidding.models import PauseRequest, Round, Standing
from bidding.services.admission import check_caller, check_seat, live_round, on_the_clock, refuse_if_overdue

Kind = PauseRequest.Kind


def request_pause(
    *, actor: Actor, seat: Seat, kind: str, round_id: UUID | str, caller: User | None = None
) -> PauseRequest:
    """Ask for an extension or a recess in the round that the bidder is looking at. Asking twice costs one."""

    def act(seat: Seat) -> PauseRequest:
        check_caller(actor, seat, caller)
        check_seat(seat)
        if repeat := seat.pause_requests.filter(round_id=round_id, kind=kind).first():
            return repeat
        round_ = live_round(seat.auction, state.current_round(seat.auction))
        now = arrivals.stamp()
        late = DomainError(f"The time to ask for that {kind} has passed.", rule=kind)
        if str(round_.id) != str(round_id):
            raise late
        refuse_if_overdue(round_, now, lambda: late)
        if obstacle := why_not(round_, seat, kind, now):
            raise DomainError(obstacle, rule=kind)
        body = {"bidder": seat.code, "round": round_.number, "round_id": round_.id, "caller": str(caller or "")}
        record.append(
            seat.auction, f"{kind}-requested", body, actor=actor, company_id=seat.company_id, at=now, seat_locked=True
        )
        feeds.tell_seat(seat.auction, seat.id)
        return PauseRequest.objects.create(round=round_, seat=seat, kind=kind)

    attempted = {"kind": kind, "round_id": round_id}
    return on_the_clock(act, actor=actor, seat=seat, refusal_kind="request-refused", attempted=attempted)


def why_not(
    round_: Round, seat: Seat, kind: str, now: datetime, *, left: int | None = None, before: Standing | None = None
) -> str:
    """What keeps this bidder from asking now, or nothing. Pass its pauses `left` and its standing if they are known."""
    rules = state.clock_rules(seat.auction)
    allowed = (rules.extensions if kind == Kind.EXTENSION else rules.recesses).allowed
    if not allowed:
        return f"This rulebook gives bidders no {kind}."
    if (state.pauses_left(seat.auction, kind, seat) if left is None else left) <= 0:
        return f"You have no {kind} left: each bidder has {allowed}."
    if not (before or state.standing_before(round_, seat)).owes_bid:
        return f"You have no eligibility, so you cannot ask for {'an' if kind == Kind.EXTENSION else 'a'} {kind}."
    if kind == Kind.EXTENSION:
        if not round_.takes_bids:
            return "An extension can be asked for only while bidding is open."
        return "This round has already been extended, and a round is extended only once." if round_.is_extended else ""
    if round_.number <= rules.recesses.after_round:
        return f"A recess can be asked for only after round {rules.recesses.after_round}."
    window_ends = round_.recess_window_ends_at
    in_window = window_ends is not None and (round_.paused_at or now) < window_ends
    if round_.phase != Round.Phase.CALCULATING and not in_window:
        return "A recess can be asked for only in the calculating phase or early in the reporting phase."
    return ""
