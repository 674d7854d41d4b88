import socket
from urllib.parse import urlsplit

import httpx
import pytest
from websockets.exceptions import InvalidStatus

from accounts.actors import Actor
from backbone.errors import DomainError
from bidding import confirming
from bidding.api import tokens
from clearing.model import Bid
from downtick import gate
from harness.services import free_port
from tests.auction.test_sockets import open_socket
from tests.support.live import Live


def answer_to_headers_alone(server, path, content_type, length):
    with socket.create_connection(("127.0.0.1", urlsplit(server).port), timeout=30) as connection:
        head = f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: {content_type}\r\nContent-Length: {length}"
        connection.sendall(f"{head}\r\n\r\n".encode())
        return connection.recv(12).decode()


def test_size_nesting_rate_and_origin(server, world, settings, monkeypatch):
    for path, content_type, length in [
        ("/", "multipart/form-data; boundary=x", 52 * gate.MEGABYTE),
        ("/", "application/x-www-form-urlencoded", gate.MEGABYTE + 1),
        ("/api/v1/auctions/", "multipart/form-data; boundary=x", gate.MEGABYTE + 1),
    ]:
        assert answer_to_headers_alone(server, path, content_type, length) == "HTTP/1.1 413"

    own, rival = (
        {"Authorization": f"Bearer {tokens.issue(actor=Actor(user), name='test')}", "Content-Type": "application/json"}
        for user in (world.bidder, world.rival)
    )
    review = world.url("api:review")
    with httpx.Client(base_url=server, trust_env=False, timeout=60) as http:
        assert "limit of 1 MB" in http.post("/", content=b"x" * 2 * gate.MEGABYTE).text
        unmeasured = http.post(review, headers=own, content=iter([b" " * gate.MEGABYTE] * 2))
        assert (unmeasured.status_code, unmeasured.json()["rule"]) == (413, "too-large")
        assert http.post("/", files={"file": b"x" * 2 * gate.MEGABYTE}).status_code == 403  # It got as far as CSRF.
        for depth in (500, 100_000):
            assert http.post(review, headers=own, content='{"bid":' * depth + "1" + "}" * depth).status_code == 400

        with pytest.raises(InvalidStatus), open_socket(server, world, world.bidder, f"http://127.0.0.1:{free_port()}"):
            pass

        settings.REQUESTS_A_SECOND = 1
        monkeypatch.setattr(gate, "BURST_SECONDS", 1)
        for flooder in (rival, {}):
            replies = (http.get("/api/v1/nothing/", headers=flooder) for _ in range(100))
            refused = next(reply for reply in replies if reply.status_code == 429)
            assert (refused.json()["rule"], refused.headers["Retry-After"]) == ("rate", "1")
        assert http.get("/api/v1/auctions/", headers=own).is_success
        assert http.get("/accounts/login/").is_success and http.get("/ready/").is_success


def test_an_allowance_refills_and_the_table_stays_small(monkeypatch):
    monkeypatch.setattr(gate, "MOST_CLIENTS", 3)
    allowances = gate.Allowances()
    assert sum(allowances.take("a", 2, now=0) for _ in range(30)) == 2 * gate.BURST_SECONDS
    assert sum(allowances.take("a", 2, now=1) for _ in range(30)) == 2
    assert all(allowances.take(client, 2, now=1) for client in "bcdef")
    assert len(allowances.buckets) == 3


def test_refused_bids_cannot_fill_the_record(world, travel, monkeypatch):
    monkeypatch.setattr(confirming, "MOST_REFUSALS_AN_HOUR", 2)
    monkeypatch.setattr(confirming, "MOST_REFUSALS", 3)
    live = Live(world, travel)
    recorded = world.auction.entries.filter(kind="bid-refused").order_by("at")

    def flood(code):
        for _ in range(3):
            with pytest.raises(DomainError):
                live.review(code, offer=Bid({f"product-{number}": 1 for number in range(2000)}))

    flood("A")
    assert ["limit on recorded refusals" in entry.line for entry in recorded.all()] == [False, True]
    assert live.bid("A", 1).confirmation
    travel(hours=2)
    flood("A")
    assert recorded.count() == 3
    flood("B")
    assert recorded.count() == 5 and all(len(entry.line) < 2000 for entry in recorded.all())
