"""The manager's controls over time: pauses, the schedule, and holding a round again."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from accounts.actors import Actor
from auction.models import Auction
from auction.services.terms import LENGTHS, check_lengths
from backbone import heartbeat, locks
from backbone.errors import DomainError
from backbone.formatting import counted, moment, money, span, stamp, time_of_day
from bidding import state
from bidding.models import Round
from bidding.services import closing, results, rounds
from bidding.services.control import Control, controlling
from bidding.services.timetable import begin_pause, retire, save
from clearing import codec

Phase = Round.Phase
LEAST_SECONDS_AFTER_PAUSE = 60


@locks.waiting(locks.URGENT)
def call_time_out(*, actor: Actor, auction: Auction, reason: str, expected_minutes: int) -> list[str]:
    with controlling(actor, auction, reason) as control:
        if control.round.pause:
            raise DomainError("The auction is already paused.")
        until = control.now + timedelta(minutes=expected_minutes)
        begin_pause(control.round, Round.Pause.TIME_OUT, control.now, until)
        control.record("time-out-called", expected_until=until)
        told = control.announce(f"The manager has called a time-out, of about {counted(expected_minutes, 'minute')}.")
        return ["The clock stops until you resume. No bid is taken meanwhile, and confirmed bids stand.", told]


@locks.waiting(locks.URGENT)
def suspend(*, actor: Actor, auction: Auction, reason: str, until: datetime) -> list[str]:
    with controlling(actor, auction, reason) as control:
        if control.round.pause == Round.Pause.SUSPENSION:
            raise DomainError("The auction is already suspended.")
        if until <= control.now:
            raise DomainError("The time to resume must lie ahead.", field="until")
        begin_pause(control.round, Round.Pause.SUSPENSION, control.now, until)
        control.record("suspended", expected_until=until)
        told = control.announce(f"The auction is suspended. It is expected to resume on {moment(until)}.")
        return ["The clock stops until you resume. The phase then starts again at its full length.", told]


def resume(*, actor: Actor, auction: Auction, reason: str, seen: str | None = None) -> list[str]:
    with controlling(actor, auction, reason, seen) as control:
        round_ = control.round
        if not round_.paused_at:
            raise DomainError("The auction is not paused.")
        _restart_clock(round_, round_.paused_at, control.now)
        round_.pause, round_.paused_at, round_.resume_expected_at = "", None, None
        control.record("resumed", phase=round_.phase, phase_ends_at=round_.phase_ends_at)
        return [control.announce(f"The auction has resumed. {_what_comes(round_)}")]


def change_schedule(
    *,
    actor: Actor,
    auction: Auction,
    reason: str,
    lengths: dict[str, int],
    phase_ends_at: datetime | None = None,
    seen: str | None = None,
) -> list[str]:
    """`lengths` (named as in LENGTHS) apply to coming phases. `phase_ends_at` moves the end of this one."""
    with controlling(actor, auction, reason, seen) as control:
        changed = {name: lengths[name] for name in LENGTHS if lengths.get(name) not in (None, getattr(auction, name))}
        if not changed and phase_ends_at is None:
            raise DomainError("That is the schedule already.")
        for name, seconds in changed.items():
            setattr(auction, name, seconds)
        check_lengths(auction)
        auction.save()
        news = [f"{LENGTHS[name]}: {span(seconds)} from now on." for name, seconds in changed.items()]
        if phase_ends_at:
            _move_phase_end(control, phase_ends_at)
            news.append(_what_comes(control.round))
        control.record("schedule-changed", lengths=changed, phase_ends_at=phase_ends_at)
        return [control.announce(" ".join(["The schedule has changed.", *news]))]


def go_back(*, actor: Actor, auction: Auction, reason: str, seen: str | None = None, fault: str = "") -> list[str]:
    """Void the round in progress and hold it again. If it has not started, the one before it is voided too."""
    with controlling(actor, auction, reason, seen) as control:
        undone = [control.round]
        if fault := closing.fault_for_going_back(control.round, fault):
            control.reason += f" (The fault on our side: {fault}.)"
        if control.round.phase == Phase.SCHEDULED:
            if control.round.previous_id is None:
                raise DomainError("Round 1 has not started, so there is nothing to undo.")
            undone.append(auction.rounds.get(pk=control.round.previous_id))
        return _hold_again(control, undone, undone[-1].lots, "at the same prices and targets")


def rerun_first_round(
    *, actor: Actor, auction: Auction, reason: str, prices: Mapping[str, Decimal], seen: str | None = None
) -> list[str]:
    """Void round 1 and hold it again at higher prices. A refusal's field is `price-` and the product's code."""
    with controlling(actor, auction, reason, seen) as control:
        round_ = control.round
        if obstacle := state.why_no_rerun(auction, round_):
            raise DomainError(obstacle, rule="no-rerun")
        old, products = round_.prices, list(auction.products.all())
        if unknown := sorted(prices.keys() - old.keys()):
            raise DomainError(f"There is no product {unknown[0]}.")
        new = old | dict(prices)
        if new == old:
            raise DomainError("Raise at least one price. To hold the round again after a fault, go back a round.")
        for product in products:
            least = old[product.code]
            most = max(product.max_starting_price or least, least)
            if not least <= new[product.code] <= most:
                sentence = f"This can only rise, within its published range: from {money(least)} to {money(most)}."
                raise DomainError(sentence, rule="starting-price", field=f"price-{product.code}")
            product.starting_price = new[product.code]
            product.save(update_fields=["starting_price"])
        texts = codec.prices_to_json(new)
        control.record("starting-prices-raised", prices=texts, instead_of=codec.prices_to_json(old))
        lots = [lot | {"price": texts[lot["product"]]} for lot in round_.lots]
        listed = "; ".join(f"{product} {money(product.starting_price)}" for product in products)
        return _hold_again(control, [round_], lots, f"with the same targets, at new prices per MWh: {listed}")


def skip_ahead(*, actor: Actor, auction: Auction, seen: str | None = None) -> list[str]:
    """End the phase now. Only the demo and trial auctions offer this: a real bidder is owed its time to revise."""
    with controlling(actor, auction, "Nobody was waiting for the rest of the phase.", seen) as control:
        round_, now = control.round, control.now
        if round_.pause or (round_.phase == Phase.CALCULATING and round_.held):
            raise DomainError("The manager has paused the auction.")
        if round_.phase == Phase.BIDDING and state.seats_missing(round_).exists():
            raise DomainError("Not everyone has bid yet.")
        control.record("phase-ended-early", phase=round_.phase)
        if round_.phase == Phase.BIDDING:
            rounds.drop_waiting_extensions(round_)
            round_.ends_at = now
            rounds.close(round_, now, actor)
        elif round_.phase == Phase.REPORTING:
            round_.next_starts_at = now
            round_.recess_window_ends_at = now if round_.recess_window_ends_at else None
        elif round_.phase == Phase.CALCULATING:
            round_.report_at = now
        else:
            round_.starts_at = now
        return ["The phase ends now."]


def _hold_again(control: Control, undone: list[Round], lots: list[dict[str, Any]], terms: str) -> list[str]:
    """Void the rounds, newest first, and schedule the oldest of them again, in a time-out."""
    for round_ in undone:
        retire(round_, void=True)
        Control(control.actor, round_, control.now, control.reason).record("round-voided")
    model = undone[-1]
    again = Round(
        auction=control.round.auction,
        number=model.number,
        is_sealed=model.is_sealed,
        previous_id=model.previous_id,
        lots=lots,
        phase=Phase.SCHEDULED,
        starts_at=control.now,
    )
    begin_pause(again, Round.Pause.TIME_OUT, control.now)
    save(again)
    results.update_views(again, control.now)
    told = control.announce(
        f"{str(model).capitalize()} is void and will be held again, {terms}. "
        "No bid made in it counts: you must bid again. The auction is in a time-out until the manager resumes."
    )
    bids = counted(model.bids.count(), "confirmed bid")
    return [f"{str(model).capitalize()} and its {bids} stay on the record, marked void.", told]


def _restart_clock(round_: Round, paused_at: datetime, now: datetime) -> None:
    auction, lost = round_.auction, now - paused_at
    in_full = round_.pause != Round.Pause.TIME_OUT

    def later(deadline: datetime | None, phase_seconds: int) -> datetime:
        least = phase_seconds if in_full else min(phase_seconds, LEAST_SECONDS_AFTER_PAUSE)
        return max((deadline or paused_at) + lost, now + timedelta(seconds=least))

    if round_.phase == Phase.BIDDING:
        # An outage before the pause has not been made good, unless the phase starts again in full.
        assert round_.watched_from
        service = heartbeat.service_between(round_.watched_from, paused_at, now, auction.id)
        in_full = in_full or service is not heartbeat.Service.UNBROKEN
        round_.ends_at, round_.watched_from = later(round_.ends_at, auction.bidding_seconds), now
    elif round_.phase == Phase.REPORTING:
        round_.next_starts_at = later(round_.next_starts_at, auction.reporting_seconds)
        if round_.recess_window_ends_at:
            round_.recess_window_ends_at += lost
    elif round_.phase == Phase.CALCULATING:
        round_.report_at = max((round_.report_at or paused_at) + lost, now)
    else:
        round_.starts_at = max(round_.starts_at, now)


def _move_phase_end(control: Control, ends_at: datetime) -> None:
    round_, field = control.round, "phase_ends_at"
    if round_.pause or round_.phase == Phase.CALCULATING:
        raise DomainError("This phase's end cannot be moved now. Hold the results, or resume first.", field=field)
    assert round_.phase_ends_at
    if ends_at <= round_.phase_ends_at:
        promised = time_of_day(round_.phase_ends_at)
        raise DomainError(f"Bidders were told {promised}. That can be put off, but not brought forward.", field=field)
    columns: dict[str, str] = {
        Phase.SCHEDULED: "starts_at",
        Phase.BIDDING: "ends_at",
        Phase.REPORTING: "next_starts_at",
    }
    setattr(round_, columns[round_.phase], ends_at)


def _what_comes(round_: Round) -> str:
    if round_.phase == Phase.CALCULATING:  # No time is promised: the results may be held, which bidders are not told.
        return f"The results of {round_} come next."
    words: dict[str, str] = {
        Phase.SCHEDULED: f"Bidding in {round_} starts",
        Phase.BIDDING: f"Bidding in {round_} ends",
        Phase.REPORTING: "The next round starts",
    }
    return f"{words[round_.phase]} on {stamp(round_.phase_ends_at)}."
