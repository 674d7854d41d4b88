"""What the manager's controls share. Each control returns its effects as sentences, so that `preview` can show them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.actors import Actor
from auction import feeds
from auction.models import Auction
from auction.services.locking import lock
from auction.services.messaging import send_message
from backbone import clock
from backbone.errors import DomainError, require_reason
from bidding import state
from bidding.models import Round
from bidding.services import rounds
from bidding.services.admission import live_round
from bidding.services.timetable import note, save


def preview(control: Callable[..., list[str]], **arguments: Any) -> list[str]:
    """Run a control and undo it: the preview refuses what the act would, and says what the act would do."""
    with transaction.atomic():
        effects = control(**arguments)
        transaction.set_rollback(True)
    return effects


def seen_token(round_: Round) -> str:
    """Goes in a control's form. It changes when another manager acts, or the round starts, is published or ends."""
    return f"{round_.id}:{round_.revision}:{round_.phase == Round.Phase.SCHEDULED}:{round_.published_at is not None}"


@dataclass
class Control:
    actor: Actor
    round: Round
    now: datetime
    reason: str

    def record(self, kind: str, **body: Any) -> None:
        note(self.round, kind, {**body, "reason": self.reason}, self.actor, self.now)

    def announce(self, text: str) -> str:
        """Tell everyone. The reason stays on the record, since it may concern one bidder."""
        send_message(actor=self.actor, auction=self.round.auction, body=text)
        return f"Everyone is told: “{text}”"


@contextmanager
def controlling(actor: Actor, auction: Auction, reason: str, seen: str | None = None) -> Iterator[Control]:
    with transaction.atomic(), timezone.override(auction.zone):
        lock(auction, Auction.Status.LIVE)
        rounds.settle(auction)  # A deadline that has already passed is settled before the control acts.
        round_ = live_round(auction, state.current_round(auction))
        if seen is not None and seen != seen_token(round_):
            raise DomainError(
                "The auction has moved on, or another manager has acted, since you opened this. Nothing was changed.",
                rule="stale",
            )
        round_.revision += 1
        yield Control(actor, round_, clock.now(), require_reason(reason))
        save(round_)
        feeds.tell_staff(auction)
        rounds.settle(auction)
