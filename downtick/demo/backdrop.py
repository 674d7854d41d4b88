"""The demo's other auctions, so that a visitor finds every stage: one that takes applications, and one long over."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from auction import rulebook
from auction.models import Program
from backbone import clock
from downtick.demo import applications, cast, contracts, decision, players, public, stage
from downtick.demo.script import Script

PAST_BIDDERS = ("A", "B", "C", "D")


def coming_auction() -> None:
    manager = cast.actor("manager")
    auction = stage.create_auction(
        "Next auction (aes-ohio)",
        rulebook.builtin_text("aes-ohio"),
        starts_in=_until_morning(clock.now().date() + timedelta(weeks=3)),
    )
    # One for each of the stages, with the visitor's own still a draft.
    traders = [cast.actor(key) for key in ("B", "C", "D", "E", "F", cast.VISITOR, "rejected")]
    applications.stage(auction, manager=manager, utility=cast.actor("utility"), traders=traders)
    public.fill_site(auction, manager=manager)


def finished_auction(seed: int, program: Program | None = None) -> None:
    today = clock.now().date()
    delivery_start = today.replace(day=1) - relativedelta(months=4)
    delivery = (delivery_start, delivery_start + relativedelta(months=17, days=-1))
    text = rulebook.builtin_text("aep-ohio")
    with clock.shifted(_until_morning(delivery_start - timedelta(days=75))):
        auction = stage.ready_auction(
            "Past auction (aep-ohio)", text, PAST_BIDDERS, Decimal("0.5"), delivery=delivery, program=program
        )
        if program:
            public.fill_site(auction, manager=cast.actor("manager"))
        players.finish(auction, Script("aep-ohio", seed, str(auction.id), f"past-{seed}"))
        decision.accept_and_release(auction, manager=cast.actor("manager"), commission=cast.actor("commission"))
    traders = {seat.company_id: cast.actor(seat.code) for seat in auction.seats.all()}
    contracts.run_contracts(auction, utility=cast.actor("utility"), traders=traders)


def _until_morning(day: date) -> timedelta:
    """From now to mid-morning in Ohio on the Tuesday of that week."""
    return datetime.combine(day + timedelta(days=1 - day.weekday()), time(15, 0, 30), UTC) - clock.now()
