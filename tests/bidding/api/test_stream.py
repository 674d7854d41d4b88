import json
import subprocess
import sys

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from accounts.actors import Actor
from bidding.api import stream, tokens
from tests.bidding.api.support import Program
from tests.bidding.api.test_example import EXAMPLE
from tests.bidding.rfp.support import Rfp
from tests.support.world import World


def test_a_token_hears_of_its_own_changes_until_it_is_revoked(server, travel, monkeypatch):
    monkeypatch.setattr(stream, "HEARTBEAT_SECONDS", 0.3)
    rfp = Rfp(travel).open()
    address = f"{server.replace('http', 'ws')}/api/v1/auctions/{rfp.auction.id}/stream/"

    def opened(secret):
        return connect(address, additional_headers={"Authorization": f"Bearer {secret}"}, proxy=None, open_timeout=60)

    def events(socket, count):
        return [json.loads(socket.recv(60)) for _ in range(count)]

    elsewhere = tokens.issue(actor=Actor(rfp.bidder), name="Elsewhere", auction=World(eligibility=()).auction)
    for secret in ("dt_unknown", elsewhere, Program(rfp, rfp.outsider).secret):
        with pytest.raises(InvalidStatus):
            opened(secret)
    with opened(Program(rfp).secret) as socket:
        [first] = events(socket, 1)
        rfp.bid("B", (1, "69.53"))
        assert first["event"] == "change" and {each["event"] for each in events(socket, 3)} == {"heartbeat"}
        rfp.bid("A", (1, "68.11"))
        change = next(each for _ in range(200) if (each := events(socket, 1)[0])["event"] == "change")
        assert change["version"] == first["version"] + 1
        tokens.revoke_all(person=rfp.bidder)
        with pytest.raises(ConnectionClosed):
            events(socket, 200)


def test_the_example_client_follows_the_stream(server, travel):
    rfp = Rfp(travel).open()
    command = [sys.executable, "-S", EXAMPLE, server, str(rfp.auction.id), "--follow"]
    with subprocess.Popen(
        command, env={"DOWNTICK_TOKEN": Program(rfp).secret}, stdout=subprocess.PIPE, text=True
    ) as run:
        try:
            assert "State: Open" in run.stdout.readline()
            bid = rfp.bid("A", (2, "68.11"))
            assert f"Tranches bid: 2, Confirmation: {bid.confirmation}" in run.stdout.readline()
        finally:
            run.kill()
