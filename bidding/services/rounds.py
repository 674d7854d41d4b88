"""The auction clock. Every deadline is a column, and whoever finds one passed stores its verdict."""

from collections.abc import Callable
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.actors import SYSTEM, Actor
from auction import feeds, record
from auction.models import Auction
from auction.services.locking import lock
from auction.services.messaging import send_message
from backbone import clock, heartbeat, jobs
from backbone.formatting import span, time_of_day
from bidding import events, state
from bidding.models import PauseRequest, Round
from bidding.services import results
from bidding.services.timetable import begin_pause, next_round, note, save
from bidding.verdicts import pass_deadline, try_to_settle

Phase = Round.Phase


def settle(auction: Auction) -> None:
    """Store every verdict that is due."""
    with transaction.atomic(), timezone.override(auction.zone):
        lock(auction)
        while auction.status == Auction.Status.LIVE and (round_ := state.current_round(auction)):
            now = clock.now()
            if round_.due_at is None or now < round_.due_at or not VERDICTS[round_.phase](round_, now):
                break


def settle_if_due(auction: Auction) -> None:
    """For pages: they show the true phase even when every ticker is down."""
    if auction.status == Auction.Status.LIVE and ready_for_verdict(auction.rounds.all()):
        try_to_settle(settle, auction)


def ready_for_verdict(among: QuerySet[Round]) -> list[Auction]:
    """Read without the lock, which the bids that a verdict is waiting for need more."""
    now = clock.now()
    return [
        round_.auction
        for round_ in among.filter(due_at__lte=now).defer("held", "cut")
        if round_.phase != Phase.BIDDING or service_in(round_, now) is not heartbeat.Service.NOT_KNOWN_YET
    ]


def service_in(round_: Round, now: datetime) -> heartbeat.Service:
    assert round_.watched_from and round_.ends_at
    return heartbeat.service_between(round_.watched_from, round_.ends_at, now, round_.auction_id)


def start_bidding(round_: Round, now: datetime) -> bool:
    """However late it starts, the phase gets its full length."""
    round_.phase = Phase.BIDDING
    round_.starts_at = round_.watched_from = now
    round_.ends_at = now + timedelta(seconds=round_.auction.bidding_seconds)
    save(round_)
    results.update_views(round_, now)
    terms = {"sealed": round_.is_sealed, "prices": round_.prices, "targets": round_.targets, "ends_at": round_.ends_at}
    note(round_, "round-opened", terms, at=now)
    feeds.tell_all(round_.auction)
    return True


def end_bidding(round_: Round, now: datetime) -> bool:
    def extend_or_close() -> None:
        events.deadline_reached.send(Round, round_=round_)
        if not _extend(round_):
            close(round_, now)

    assert round_.watched_from and round_.ends_at
    return pass_deadline(
        round_.auction,
        watched_from=round_.watched_from,
        deadline=round_.ends_at,
        now=now,
        time_out=lambda: _stop_for_outage(round_, now),
        close=extend_or_close,
    )


def close(round_: Round, now: datetime, actor: Actor = SYSTEM) -> None:
    round_.phase = Phase.CALCULATING
    round_.report_at = now + timedelta(seconds=round_.auction.calculating_seconds)
    save(round_)
    note(round_, "round-closed", {"deadline": round_.ends_at, "heads": record.heads(round_.auction)}, actor, now)
    jobs.enqueue(clear_round, round_id=str(round_.id))
    feeds.tell_all(round_.auction, unhurried=True)  # Every countdown already shows it, and the worker needs the CPU.


def clear_round(*, round_id: str) -> None:
    auction = Round.objects.select_related("auction").get(pk=round_id).auction
    lock(auction)
    round_ = auction.rounds.get(pk=round_id)
    if round_.is_current and round_.phase == Phase.CALCULATING and not round_.is_cleared:
        results.calculate(round_)
        settle(auction)


def end_calculating(round_: Round, now: datetime) -> bool:
    results.publish(round_, now)
    return True


def end_reporting(round_: Round, now: datetime) -> bool:
    if round_.recess_window_ends_at:
        round_.recess_window_ends_at = None
        _call_recess(round_)
        save(round_)
        feeds.tell_all(round_.auction)
        return True
    return start_bidding(next_round(round_, now), now)


VERDICTS: dict[str, Callable[[Round, datetime], bool]] = {
    Phase.SCHEDULED: start_bidding,
    Phase.BIDDING: end_bidding,
    Phase.CALCULATING: end_calculating,
    Phase.REPORTING: end_reporting,
}


def drop_waiting_extensions(round_: Round) -> None:
    if not round_.is_extended:
        round_.pause_requests.filter(kind=PauseRequest.Kind.EXTENSION).delete()


def _stop_for_outage(round_: Round, now: datetime) -> None:
    drop_waiting_extensions(round_)
    begin_pause(round_, Round.Pause.OUTAGE, now)
    save(round_)
    note(round_, "outage-time-out", {"deadline": round_.ends_at}, at=now)
    _announce(
        round_,
        f"Downtick was slow or could not be reached for part of {round_}, so the auction is in a time-out. "
        "Confirmed bids stand, and nobody gets a default bid or loses an extension. "
        "Bidding reopens in full when the manager resumes.",
    )


def _extend(round_: Round) -> bool:
    auction, kind = round_.auction, PauseRequest.Kind.EXTENSION
    allowed = state.clock_rules(auction).extensions.allowed
    if round_.is_extended or not allowed:
        return False
    asked = set(round_.pause_requests.filter(kind=kind).values_list("seat__code", flat=True))
    used = state.pauses_used(auction, kind)
    deemed = [s for s in state.seats_missing(round_) if s.code not in asked and used.get(s.id, 0) < allowed]
    if not asked and not deemed:
        return False
    PauseRequest.objects.bulk_create(PauseRequest(round=round_, seat=s, kind=kind, automatic=True) for s in deemed)
    assert round_.ends_at
    round_.is_extended = True
    round_.ends_at += timedelta(seconds=auction.extension_seconds)
    save(round_)
    charged = {"asked": sorted(asked), "automatic": [seat.code for seat in deemed]}
    note(round_, "round-extended", {"ends_at": round_.ends_at, **charged})
    length = span(auction.extension_seconds)
    _announce(round_, f"Bidding in {round_} is extended by {length}, to {time_of_day(round_.ends_at)}.")
    return True


def _call_recess(round_: Round) -> None:
    asked = sorted(round_.pause_requests.filter(kind=PauseRequest.Kind.RECESS).values_list("seat__code", flat=True))
    if not asked:
        return
    assert round_.next_starts_at
    round_.in_recess = True
    round_.next_starts_at += timedelta(seconds=round_.auction.recess_seconds)
    note(round_, "recess-called", {"until": round_.next_starts_at, "asked": asked})
    length = span(round_.auction.recess_seconds)
    _announce(round_, f"There is a recess of {length}. The next round starts at {time_of_day(round_.next_starts_at)}.")


def _announce(round_: Round, text: str) -> None:
    send_message(actor=SYSTEM, auction=round_.auction, body=text)
