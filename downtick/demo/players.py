"""The robots that keep the demo moving, whatever its format."""

from auction import feeds, formats
from auction.access import viewers_of
from auction.formats import ProcedureSpec
from auction.models import Auction
from downtick.demo import cast
from downtick.demo.capacity import CapacityPerformer
from downtick.demo.clock import ClockPerformer
from downtick.demo.performer import Performer
from downtick.demo.rfp import RfpPerformer
from downtick.demo.script import Script

PERFORMERS: dict[ProcedureSpec, Performer] = {
    formats.CLOCK: ClockPerformer(),
    formats.RFP_WINDOWS: RfpPerformer(),
    formats.CAPACITY_WINDOW: CapacityPerformer(),
}


def performer_for(format: str) -> Performer:
    return PERFORMERS[formats.format_named(format).procedure]


def start(auction: Auction, script: Script) -> None:
    performer_for(auction.format).start(auction, script)


def end_phase(auction: Auction, script: Script) -> None:
    performer_for(auction.format).end_phase(auction, script)


def finish(auction: Auction, script: Script) -> None:
    if auction.status == Auction.Status.SETUP:
        start(auction, script)
    performer_for(auction.format).finish(auction, script)
    auction.refresh_from_db()


def keep_moving() -> None:
    script = Script.load()
    assert script
    for performer in PERFORMERS.values():
        performer.keep_moving(script)


def stay_connected() -> None:
    """The console shows the robots as present, as it would people with the page open."""
    for code in cast.SUPPLIERS.keys() - {cast.VISITOR}:
        for viewer in viewers_of(cast.person(code)):
            if viewer.seat and viewer.auction.status == Auction.Status.LIVE:
                feeds.pulse(viewer)
