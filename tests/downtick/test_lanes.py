"""The lanes in front of a stand-in for Django, which answers only when the test lets it."""

import asyncio
import socket
import sys
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import pytest
import uvicorn
from uvicorn.server import ServerState

from accounts.actors import Actor
from backbone import arrivals, watchdog
from backbone.models import Fault, WebProcess
from bidding.api import tokens
from downtick import lanes, stamping, visits
from downtick.senders import Sender, Senders
from harness.services import wait_until

AUCTION, OTHER = (str(uuid.UUID(int=number)) for number in (1, 2))


def run(coroutine):
    with ThreadPoolExecutor(1) as pool:  # Playwright may be running a loop in this thread.
        return pool.submit(asyncio.run, coroutine).result()


class Room:
    def __init__(self):
        self.inside, self.go_on, self.tasks = [], asyncio.Event(), []
        self.lanes = visits.Lanes(self.django)
        self.lanes.senders.of = self.sender_of

    async def sender_of(self, credential):
        return Sender(credential.partition("-")[0], credential == "manager") if credential else None

    async def django(self, scope, receive, send):
        while (message := await receive()).get("more_body"):
            pass
        if message["type"] == "http.request":
            self.inside.append(scope["name"])
            await self.go_on.wait()
            await send({"type": "http.response.start", "status": 200})

    async def ask(self, name, method="GET", auction=AUCTION, refresh=False, finished=True):
        """Its reply fills in `status`. Put a message into `incoming` to have the client send it."""
        reply = {"incoming": asyncio.Queue()}
        reply["incoming"].put_nowait({"type": "http.request", "body": b"x", "more_body": not finished})
        headers = [(b"cookie", f"sessionid={name}".encode()), *[(b"x-downtick-refresh", b"1")] * refresh]
        scope = {"method": method, "path": f"/a/{auction}/bid/", "headers": headers, "name": name}

        async def send(message):
            reply.update(message)

        self.tasks.append(asyncio.create_task(self.lanes(scope, reply["incoming"].get, send)))
        for _ in range(10):
            await asyncio.sleep(0)
        return reply

    async def finish(self):
        self.go_on.set()
        await asyncio.gather(*self.tasks)


@pytest.fixture
def play(settings, monkeypatch):
    settings.SESSION_COOKIE_NAME = "sessionid"
    monkeypatch.setattr(visits, "GIVE_WAY_SECONDS", 0)
    arrivals.failed.clear()
    yield lambda scene: run(scene(Room()))
    arrivals.failed.clear()


def test_bids_and_the_manager_pass_a_queue_of_refreshes_and_other_auctions_pass_bids(play):
    async def scene(room):
        for number in range(50):
            await room.ask(f"page{number}", refresh=True)
        for number in range(10):
            await room.ask(f"bid{number}", "POST")
        await room.ask("manager", "POST")
        await room.ask("elsewhere", "POST", auction=OTHER)
        assert room.inside == ["page0", "page1", "bid0", "bid1", "bid2", "bid3", "manager", "elsewhere"]
        assert set(arrivals.earliest_waiting()) == {AUCTION, OTHER}
        await room.finish()
        assert (len(room.inside), arrivals.earliest_waiting(), room.lanes.places.asked) == (62, {}, {})

    play(scene)


def test_a_flood_from_one_company_takes_one_place_and_is_no_fault_of_ours(play):
    async def scene(room):
        replies = [await room.ask(f"acme-token{number}", "POST") for number in range(200)]
        await room.ask("rival", "POST")
        assert room.inside == ["acme-token0", "rival"]
        assert [reply.get("status") for reply in replies] == [None] * 50 + [429] * 150
        await room.finish()
        assert not arrivals.failed

    play(scene)


def test_a_companys_tokens_share_one_rate_which_its_polling_does_not_use_up(play, settings):
    settings.REQUESTS_A_SECOND = 1

    async def scene(room):
        room.go_on.set()
        statuses = [(await room.ask(f"acme-token{number}"))["status"] for number in range(40)]
        assert statuses[:20] == [200] * 20 and 429 in statuses
        assert (await room.ask("acme-trader", "POST"))["status"] == (await room.ask("rival"))["status"] == 200

    play(scene)


def test_an_unfinished_request_holds_no_place_and_no_verdict(play):
    async def scene(room):
        reply = await room.ask("acme", "POST", finished=False)
        assert (room.inside, arrivals.earliest_waiting(), room.lanes.places.asked) == ([], {}, {})
        reply["incoming"].put_nowait({"type": "http.disconnect"})
        await room.finish()
        assert not arrivals.failed

    play(scene)


def test_refreshes_are_shed_or_dropped_but_a_bid_whose_client_left_goes_on(play, monkeypatch):
    async def scene(room):
        waiting = [await room.ask(f"page{number}", refresh=True) for number in range(3)]
        waiting += [await room.ask(f"bid{number}", "POST") for number in range(5)]
        for reply in waiting:
            reply["incoming"].put_nowait({"type": "http.disconnect"})
        monkeypatch.setattr(visits, "SHED_AT_ONCE_SECONDS", 0)
        shed = await room.ask("late", refresh=True)
        assert (shed["status"], dict(shed["headers"])[b"retry-after"]) == (503, b"2")
        await room.finish()
        assert "bid4" in room.inside and "page2" not in room.inside

    play(scene)


def test_a_bid_that_we_turn_away_is_our_fault(play, monkeypatch):
    narrow = replace(lanes.BIDS, share=1, wait_seconds=0.01)
    monkeypatch.setattr(lanes, "BIDS", narrow)
    monkeypatch.setattr(visits, "BIDS", narrow)

    async def scene(room):
        await room.ask("first", "POST")
        reply = await room.ask("second", "POST")
        await room.tasks[1]
        assert reply["status"] == 503
        assert [arrival.auction_id for arrival, _ in arrivals.failed] == [AUCTION]
        await room.finish()

    play(scene)


def test_an_official_waiting_behind_its_own_requests_is_no_fault_of_ours(play, monkeypatch):
    monkeypatch.setattr(lanes, "CONTROLS", replace(lanes.CONTROLS, wait_seconds=0.01))

    async def scene(room):
        replies = [await room.ask("manager", "POST") for _ in range(3)]
        await room.tasks[2]
        assert (replies[2]["status"], list(arrivals.failed)) == (429, [])
        await room.finish()

    play(scene)


def test_a_bid_that_a_stopping_server_cuts_off_is_our_fault(play):
    async def scene(room):
        await room.ask("acme", "POST")
        await room.ask("rival", "POST", auction=OTHER, finished=False)
        for task in room.tasks:
            task.cancel()
        await asyncio.wait(room.tasks)
        assert [arrival.auction_id for arrival, _ in arrivals.failed] == [AUCTION]
        assert room.lanes.places.asked == {}

    play(scene)


def test_a_company_that_is_stuck_in_one_auction_can_bid_in_another(play):
    async def scene(room):
        for number in range(60):
            await room.ask(f"acme-{number}", "POST")
        await room.ask("acme-other", "POST", auction=OTHER)
        await room.ask("acme-third", "POST", auction=uuid.uuid4())
        assert room.inside == ["acme-0", "acme-other"]
        await room.finish()

    play(scene)


def test_a_request_does_not_inherit_the_stamp_of_the_last_on_its_connection(play):
    async def scene(room):
        stamps = []

        async def django(scope, receive, send):
            with arrivals.stamped(AUCTION) as arrival:
                stamps.append(arrival.at)

        room.lanes.application, began = django, time.monotonic()
        arrivals.end(arrivals.begin(AUCTION, began - 60))
        await room.ask("acme", "POST")
        assert stamps[0] >= began

    play(scene)


def test_a_pipelined_request_arrives_when_its_turn_comes():
    stamps = []

    async def slow(scope, receive, send):
        stamps.append(stamping.received_at(scope))
        await asyncio.sleep(0.1)
        await send({"type": "http.response.start", "status": 204})
        await send({"type": "http.response.body"})

    async def scene():
        config = uvicorn.Config(slow, log_config=None, access_log=False, proxy_headers=False)
        protocol = partial(stamping.StampingProtocol, config=config, server_state=ServerState(), app_state={})
        async with await asyncio.get_running_loop().create_server(protocol, "127.0.0.1", 0) as listener:
            reader, writer = await asyncio.open_connection(*listener.sockets[0].getsockname())
            writer.write(b"GET / HTTP/1.1\r\nHost: a\r\n\r\nGET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n")
            await reader.read()
            writer.close()

    run(scene())
    assert stamps[1] - stamps[0] > 0.09


def test_with_the_database_silent_the_console_is_told_and_bids_wait(play, monkeypatch):
    monkeypatch.setattr(watchdog, "database_is_silent", lambda: True)

    async def scene(room):
        console, bid = await room.ask("manager"), await room.ask("acme", "POST")
        assert (console["status"], dict(console["headers"])[b"x-downtick-trouble"]) == (503, b"database")
        assert b"cannot reach its database" in console["body"]
        await room.finish()
        assert bid["status"] == 200

    play(scene)


@pytest.mark.django_db(transaction=True)
def test_a_companys_sessions_and_tokens_are_one_sender(world, client):
    credentials = [tokens.issue(actor=Actor(world.bidder), name="desk")]
    for person in (world.bidder, world.manager):
        client.cookies.clear()
        client.force_login(person)
        credentials.append(client.session.session_key)

    async def scene():
        senders = Senders()
        return await asyncio.gather(*map(senders.of, [*credentials, "made-up", tokens.PREFIX + "x", ""]))

    company = Sender(str(world.bidder.company_id))
    expected = [company, company, Sender(str(world.manager.id), is_official=True), None, None, None]
    assert run(scene()) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_a_request_is_stamped_when_the_system_received_it_and_not_when_it_is_read():
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()) as client:
        client.sendall(b"a bid")
        time.sleep(0.3)
        read_at = time.monotonic()
        protocol = object.__new__(stamping.StampingProtocol)
        protocol.received_at, protocol.own_socket = [0.0], listener.accept()[0]
        with protocol.own_socket:
            protocol._stamp()
    assert 0 < protocol.received_at[0] < read_at - 0.1


def test_a_running_server_stores_its_stall_and_buries_a_dead_process(server, monkeypatch):
    wait_until(WebProcess.objects.exists, "the first beat")
    alive = WebProcess.objects.get()
    WebProcess.objects.create(last_beat=alive.last_beat.replace(year=2020), backend_pid=0)
    monkeypatch.setattr(watchdog, "STALL_SECONDS", 0)
    wait_until(lambda: set(Fault.objects.values_list("cause", flat=True)) == {"stalled", "stopped"}, "both faults")
    assert WebProcess.objects.get().id == alive.id
