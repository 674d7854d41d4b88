"""Small steps on a round's row that the clock, the results and the manager's controls share."""

from datetime import datetime
from typing import Any

from accounts.actors import SYSTEM, Actor
from auction import record
from bidding.models import Round

Phase = Round.Phase


def save(round_: Round) -> None:
    """Save the round with the deadline that its state gives it."""
    round_.due_at = _due_at(round_)
    round_.save()


def note(round_: Round, kind: str, body: dict[str, Any], actor: Actor = SYSTEM, at: datetime | None = None) -> None:
    record.append(round_.auction, kind, {"round": round_.number, "round_id": round_.id, **body}, actor=actor, at=at)


def begin_pause(round_: Round, kind: Round.Pause, now: datetime, until: datetime | None = None) -> None:
    round_.pause, round_.paused_at, round_.resume_expected_at = kind, round_.paused_at or now, until


def retire(round_: Round, *, void: bool = False) -> None:
    round_.phase, round_.is_current, round_.is_void = Phase.OVER, False, void
    save(round_)


def next_round(round_: Round, now: datetime) -> Round:
    """Retire a published round, and return the unsaved one that follows it."""
    report = round_.report
    assert report
    sealed = report["status"] == "sealed-round"
    lots = [
        {
            "product": lot["product"],
            "target": report["next_targets"][lot["product"]],
            "price": report["sealed_ceiling"] if sealed else report["next_prices"][lot["product"]],
            "previous_price": lot["price"],
            "fell": not sealed and report["next_prices"][lot["product"]] != lot["price"],
        }
        for lot in round_.lots
    ]
    retire(round_)
    return Round(
        auction=round_.auction, number=round_.number + 1, is_sealed=sealed, previous=round_, lots=lots, starts_at=now
    )


def _due_at(round_: Round) -> datetime | None:
    if round_.phase == Phase.CALCULATING and (round_.held or not round_.is_cleared):
        return None
    if round_.phase == Phase.REPORTING and not round_.pause:
        return round_.recess_window_ends_at or round_.next_starts_at
    return round_.phase_ends_at
