"""The demo's other auctions, so that a visitor finds every stage: one that takes applications, and one long over."""

from datetime import timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from auction import rulebook
from backbone import clock
from downtick.demo import applications, cast, contracts, decision, players, public, stage
from downtick.demo.script import Script

WINNERS = ("A", "B", "C")


def coming_auction() -> None:
    manager = cast.actor("manager")
    auction = stage.create_auction(
        "Next auction (aes-ohio)", rulebook.builtin_text("aes-ohio"), starts_in=timedelta(21)
    )
    rivals = [cast.actor(code) for code in cast.SUPPLIERS if code != cast.VISITOR]
    applications.stage(auction, manager=manager, utility=cast.actor("utility"), traders=[*rivals, cast.actor("A")])
    public.fill_site(auction, manager=manager)


def finished_auction(seed: int) -> None:
    today = clock.now().date()
    delivery_start = today.replace(day=1) - relativedelta(months=4)
    delivery = (delivery_start, delivery_start + relativedelta(months=17, days=-1))
    with clock.shifted(delivery_start - today - timedelta(days=75)):
        auction = stage.create_auction(
            "Past auction (aep-ohio)",
            rulebook.builtin_text("aep-ohio"),
            starts_in=timedelta(hours=1),
            delivery=delivery,
        )
        stage.qualify(auction, WINNERS, Decimal("0.6"))
        stage.announce_prices(auction)
        players.finish(auction, Script("aep-ohio", seed, str(auction.id), f"past-{seed}"))
        decision.accept_and_release(auction, manager=cast.actor("manager"), commission=cast.actor("commission"))
    traders = {seat.company_id: cast.actor(seat.code) for seat in auction.seats.all()}
    contracts.run_contracts(auction, utility=cast.actor("utility"), traders=traders)
