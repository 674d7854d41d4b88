"""One bidder's pages and API replies are the same whatever its rivals did, if the published results are the same."""

import io
import re
from datetime import timedelta

from django.db import transaction
from openpyxl import load_workbook

from auction.services.messaging import send_message
from backbone import clock
from bidding.services import interventions, pauses
from tests.bidding.api.support import Program
from tests.bidding.portal.support import Trader
from tests.support.live import Live

# What differs between any two runs: random ids and tokens, and the time.
CHANCE = re.compile(
    r"[0-9a-f]{8}-[0-9a-f-]{27}|\w{4}-\w{4}-\w{4}|[0-9A-Za-z]{64}|\d{4}-\d\d-\d\dT[\d:.+Z-]+"
    r"|(?:\w{3} \d+, \d{4}, )?\d\d:\d\d(?::\d\d)?"
)


def test_rivals_leave_no_trace(make_world, travel, monkeypatch):
    live = Live(make_world(eligibility=[30, 115, 115]), travel)
    world, trader, program = live.world, Trader(live), Program(live.world)
    manager = {"actor": world.actor, "auction": live.auction, "reason": "A test"}

    def look():
        replies = [trader.get(), trader.get("portal:history"), trader.get("auction:pulse"), trader.enter(99, 0, 0)]
        replies += [program.get(name) for name in ("state", "history", "messages")]
        book = load_workbook(io.BytesIO(trader.get("portal:workbook").content))
        cells = [[cell for cell in row if not hasattr(cell, "hour")] for sheet in book for row in sheet.values]
        return [CHANCE.sub("~", text) for text in [*(reply.text for reply in replies), str(cells)]]

    def ask_for_extension(code):
        pauses.request_pause(actor=live.actor(code), seat=world.seats[code], kind="extension", round_id=live.round.id)

    def quiet_rivals():
        ask_for_extension("B")
        yield
        live.bid("B", 38, 39, 38)
        live.bid("C", 8, 8, 8)
        yield
        live.bid("B", 38, 39, 38)
        live.bid("C", 8, 8, 8)
        yield

    def busy_rivals():
        for tranches in (1, 2, 25):
            live.bid("B", tranches, 25, 25)
        ask_for_extension("C")
        send_message(actor=live.actor("C"), auction=live.auction, seat=world.seats["C"], body="A question.")
        yield
        live.bid("C", 22, 22, 21)
        yield
        # A's withdrawal is now retained, and the auction is about to close.
        live.bid("B", 0, 0, 0, exit_price="75.00")
        interventions.remove_bidder(**manager, seat=world.seats["C"])
        interventions.hold_results(**manager)
        yield

    def play(rivals):
        monkeypatch.setattr(clock, "_offset", timedelta())
        with transaction.atomic():
            live.bid("A", 10, 10, 10)
            next(rivals)
            seen = look()
            next(rivals)
            live.reach("reporting")
            seen += look()
            live.next_round()
            live.bid("A", 9, 10, 10, exit_price="74.20")
            next(rivals)
            live.reach("calculating")
            seen += look()
            unpublished = live.round.standings.get(seat__code="A").position
            transaction.set_rollback(True)
        return seen, unpublished

    (quiet, one_outcome), (busy, another) = play(quiet_rivals()), play(busy_rivals())
    assert one_outcome != another
    assert "51–55" in quiet[8]
    for one, other in zip(quiet, busy, strict=True):
        assert one == other
