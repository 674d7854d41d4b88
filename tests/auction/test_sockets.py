import asyncio
import json
import threading

import pytest
from django.db import OperationalError, transaction
from uvicorn.protocols.utils import ClientDisconnected
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from auction import feeds, sockets
from auction.services.messaging import send_message
from auction.sockets import AuctionSocket
from backbone import push
from downtick.urls import socket_patterns
from tests.support.world import signed_in
from tests.sweep import ANYONE, PARTICIPANTS


def open_socket(server, world, user, origin=None, path=None):
    cookie = "; ".join(f"{name}={each.value}" for name, each in signed_in(user).cookies.items())
    url = server.replace("http", "ws") + (path or f"/ws/a/{world.auction.id}/")
    return connect(url, origin=origin or server, additional_headers={"Cookie": cookie}, proxy=None, open_timeout=30)


def hear(socket):
    return json.loads(socket.recv(timeout=30))


def test_every_socket_against_every_role(server, world):
    # tests/bidding/api/test_stream.py tries the API's.
    assert [pattern.name for pattern in socket_patterns] == ["auction-socket", "api-stream", "unknown-socket"]
    admitted = set()
    for persona in ANYONE:
        try:
            with open_socket(server, world, getattr(world, persona, None)):
                admitted.add(persona)
        except InvalidStatus as refusal:
            assert refusal.response.status_code == 403
    assert admitted == PARTICIPANTS
    with pytest.raises(InvalidStatus), open_socket(server, world, world.manager, path="/ws/other/"):
        pass


def test_a_page_of_another_site_is_refused(server, world):
    with pytest.raises(InvalidStatus), open_socket(server, world, world.bidder, origin="https://other.example"):
        pass


def test_a_rivals_doings_move_no_version(server, world):
    with open_socket(server, world, world.bidder) as own, open_socket(server, world, world.manager) as manager:
        before = signed_in(world.bidder).get(world.url("auction:pulse")).json()["version"]
        send_message(actor=world.actor, auction=world.auction, body="Private", seat=world.seats["B"])
        send_message(actor=world.actor, auction=world.auction, body="To all")
        assert {hear(manager)["audience"] for _ in range(2)} == {"all", str(world.seats["B"].id)}
        assert hear(own) == {"audience": "all", "version": 1}
        own.send("ping")
        assert hear(own)["pulse"]["version"] == before + 1


def test_staff_hear_the_last_of_hints_that_come_together_and_the_bidder_hears_each(server, world, monkeypatch):
    monkeypatch.setattr(push, "GATHER_SECONDS", 2)
    with open_socket(server, world, world.bidder) as own, open_socket(server, world, world.manager) as manager:
        with transaction.atomic():
            for _ in range(3):
                feeds.tell_seat(world.auction, world.seats["A"].id)
        first, *later = (hear(own)["version"] for _ in range(3))
        assert later == [first + 1, first + 2] and hear(manager)["version"] == first + 2
        feeds.tell_seat(world.auction, world.seats["A"].id)
        assert hear(manager)["version"] == first + 3


def test_a_socket_closes_when_its_person_loses_access(server, world):
    with open_socket(server, world, world.bidder) as socket:
        world.bidder.company = None
        world.bidder.save()
        push.recheck([push.person_group(world.bidder.pk)])
        with pytest.raises(ConnectionClosed):
            hear(socket)


def test_a_silent_socket_that_missed_its_recheck_is_checked_before_it_hears_more(server, world, monkeypatch):
    monkeypatch.setattr("auction.sockets.TRUSTED_SECONDS", 0)
    with open_socket(server, world, world.bidder) as socket:
        send_message(actor=world.actor, auction=world.auction, body="Still entitled")
        assert hear(socket)["audience"] == "all"
        type(world.bidder).objects.filter(pk=world.bidder.pk).update(company=None)
        send_message(actor=world.actor, auction=world.auction, body="No longer")
        with pytest.raises(ConnectionClosed):
            hear(socket)


@pytest.mark.parametrize("is_down", [False, True])
def test_a_pong_does_not_wait_for_the_database_and_the_socket_stays(server, world, monkeypatch, is_down):
    answering, admissions = threading.Event(), sockets.admissions
    version = signed_in(world.bidder).get(world.url("auction:pulse")).json()["version"]

    def troubled(callers):
        if is_down and not answering.is_set():
            raise OperationalError("No connection")
        answering.wait(30)
        return admissions(callers)

    with open_socket(server, world, world.bidder) as socket:
        monkeypatch.setattr(sockets, "admissions", troubled)
        monkeypatch.setattr(sockets, "SHORTEST_PING_SECONDS", 0)
        socket.send("ping")
        pulse = hear(socket)["pulse"]
        assert (pulse["version"], pulse["unchecked"]) == (version, True)
        send_message(actor=world.actor, auction=world.auction, body="Hints still pass")
        assert hear(socket) == {"audience": "all", "version": 1}
        answering.set()
        socket.send("ping")
        while "unchecked" in (pulse := hear(socket)["pulse"]):
            socket.send("ping")
        assert pulse["version"] == version + 1


def test_a_page_that_has_just_left_causes_no_error():
    socket, tried = AuctionSocket(), []

    async def to_nobody(message):
        tried.append(message["type"])
        raise ClientDisconnected

    socket.base_send = to_nobody
    asyncio.run(socket.send("pong"))
    asyncio.run(socket.close())
    assert tried == ["websocket.send", "websocket.close"]
