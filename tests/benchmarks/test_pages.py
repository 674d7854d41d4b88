"""The benchmark's stand-in for a page asks the server what Chromium asks it."""

import re
from collections import defaultdict
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.http import HttpResponse
from playwright.sync_api import expect

from auction.services.messaging import send_message
from auction.sockets import AuctionSocket
from benchmarks.live.clients import Person
from benchmarks.live.pages import TIMES
from benchmarks.live.room import Room
from bidding.services import timing
from downtick.handler import OneThreadHandler
from harness.services import ROOT, wait_until
from tests.bidding.portal.support import second_round
from tests.support.world import signed_in


def test_it_keeps_the_scripts_times():
    scripts = "".join((ROOT / "static/js" / name).read_text() for name in ("live.js", "requests.js", "socket.js"))
    assert {name: int(ms) / 1000 for name, ms in re.findall(r"const (\w+)_MS = (\d+);", scripts)} == TIMES


@pytest.mark.browser
def test_it_makes_the_requests_that_chromium_makes(server, visit, make_world, travel, monkeypatch):
    live = second_round(make_world, travel)
    world, path = live.world, live.world.url("portal:floor")
    asked, pings, to_shed = defaultdict(list), defaultdict(list), set()
    respond, receive = OneThreadHandler.get_response, AuctionSocket.receive

    def recording(handler, request):
        who, headers = request.COOKIES.get(settings.SESSION_COOKIE_NAME), request.headers
        if who in to_shed:
            to_shed.remove(who)
            response = HttpResponse(b"x", status=503, headers={"Retry-After": "1", "Content-Length": "1"})
        else:
            response = respond(handler, request)
        if not request.path.startswith("/static/"):
            sent = [headers.get("X-Downtick-Refresh"), headers.get("X-Downtick-Regions"), sorted(request.POST)]
            asked[who].append((request.method, request.get_full_path(), *sent, response.status_code))
        return response

    async def counting(socket, text_data=None, bytes_data=None):
        pings[socket.scope["session"].session_key].append((socket.channel_name, text_data))
        await receive(socket, text_data, bytes_data)

    monkeypatch.setattr(OneThreadHandler, "get_response", recording)
    monkeypatch.setattr(AuctionSocket, "receive", counting)
    chromium = visit(server, world.bidder, path)
    (real,) = world.bidder.sessions.values_list("pk", flat=True)
    stand_in = signed_in(world.bidder).session.session_key
    with Room([Person(world.bidder, stand_in)], path, [urlsplit(server).port]) as room:
        (page,) = room.pages

        def both_show(region, text):
            expect(chromium.locator(f"#{region}")).to_contain_text(text)
            assert not room.lacking(lambda page: text in page.regions[region])

        expect(chromium.locator("#connection")).to_have_text("Connected")
        wait_until(lambda: len(asked[real]) == 2, "the first poll")
        with chromium.expect_response("**/questions/"):
            chromium.get_by_label("Tranches of 17-month").fill("20")
        room.run(page.type({f"tranches-{product}": "20" for product in live.products}))
        to_shed.update([real, stand_in])
        send_message(actor=world.actor, auction=live.auction, body="Good morning")
        both_show("recent-messages", "Good morning")
        live.bid("B", 38, 39, 38)
        both_show("status", live.bid("A", 20, 20, 20).confirmation)
        timing.skip_ahead(actor=world.actor, auction=live.auction)
        both_show("status", "Calculating")
        wait_until(lambda: live.round.is_cleared, "the calculation")
        timing.skip_ahead(actor=world.actor, auction=live.auction)
        both_show("round", "Report of round 2")
        room.settle()

    assert asked[stand_in] == asked[real]
    assert [status for *_, status in asked[real]] == [200, 200, 200, 503, 200, 200, 200, 200]
    assert [len(set(pings[who])) for who in (real, stand_in)] == [1, 1]  # One socket, which only ever says "ping".
    assert {text for who in pings for _, text in pings[who]} == {"ping"}
    assert abs(len(pings[real]) - len(pings[stand_in])) <= 1
