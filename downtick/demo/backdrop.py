"""The demo's other auctions, so that a visitor finds every stage and every way of bidding."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from applications.services.applying import certify_again
from auction import rulebook
from auction.models import Program
from auction.rulebook.editing import edited
from backbone import clock
from downtick.demo import applications, cast, contracts, decision, players, public, stage
from downtick.demo.script import Script

PAST_BIDDERS = ("A", "B", "C", "D")
PAST, COMING = "Past auction (aep-ohio)", "Next auction (aes-ohio)"
SEALED = {"ohio-pipp": "Sealed-bid RFP (ohio-pipp)", "atsi-frr": "Capacity auction (atsi-frr)"}
# One for each of `applications.STAGES`, with the visitor's own still a draft.
APPLICANTS = ("B", "C", "D", "E", "F", cast.VISITOR, "rejected")
REGISTERED_FOR_COMING = APPLICANTS[applications.STAGES.index("registered")]


def coming_auction() -> None:
    manager = cast.actor("manager")
    auction = stage.create_auction(
        COMING,
        # No filing allows proxy bids, so this is the one place to see them.
        edited(rulebook.builtin_text("aes-ohio"), {("clock", "proxy_bids"): True}),
        starts_in=_until_morning(clock.now().date() + timedelta(weeks=3)),
    )
    traders = [cast.actor(key) for key in APPLICANTS]
    applications.stage(auction, manager=manager, utility=cast.actor("utility"), traders=traders)
    registered = cast.actor(REGISTERED_FOR_COMING)
    certify_again(actor=registered, seat=auction.seats.get(), signed_name=registered.name)
    public.fill_site(auction, manager=manager)


def sealed_auctions(seed: int, *, but: str) -> None:
    """Ready for a visitor to start, like the demo's own auction."""
    for name, title in SEALED.items():
        if name != but:
            auction = stage.ready_auction(title, rulebook.builtin_text(name), cast.SUPPLIERS, product_count=1)
            if auction.commodity.is_energy:
                public.publish_load(auction, manager=cast.actor("manager"))
            players.performer_for(auction.format).prepare(auction, seed)


def finished_auction(seed: int, program: Program | None = None) -> None:
    today = clock.now().date()
    delivery_start = today.replace(day=1) - relativedelta(months=4)
    delivery = (delivery_start, delivery_start + relativedelta(months=17, days=-1))
    text = rulebook.builtin_text("aep-ohio")
    with clock.shifted(_until_morning(delivery_start - timedelta(days=75))):
        auction = stage.ready_auction(PAST, text, PAST_BIDDERS, Decimal("0.5"), delivery=delivery, program=program)
        if program:
            public.fill_site(auction, manager=cast.actor("manager"))
        players.finish(auction, Script("aep-ohio", seed, str(auction.id), f"past-{seed}"))
        decision.accept_and_release(auction, manager=cast.actor("manager"), commission=cast.actor("commission"))
    traders = {seat.company_id: cast.actor(seat.code) for seat in auction.seats.all()}
    contracts.run_contracts(auction, utility=cast.actor("utility"), traders=traders)


def _until_morning(day: date) -> timedelta:
    """From now to mid-morning in Ohio on the Tuesday of that week."""
    return datetime.combine(day + timedelta(days=1 - day.weekday()), time(15, 0, 30), UTC) - clock.now()
