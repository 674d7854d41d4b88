"""Bidders that know Downtick only by HTTP and its socket."""

import json
import random
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

import httpx
from websockets.exceptions import WebSocketException
from websockets.sync.client import connect
from websockets.typing import Origin

from drill.evidence import Evidence, Json, Receipt

PING_SECONDS = 4
FEWEST_TRANCHES = 10  # Four robots at this keep a target of 25 over-subscribed, and at half of it they do not.
EXPECTED_REFUSALS = ("too-late", "paused")


@dataclass
class Orders:
    """What the conductor asks of the robots."""

    last_round: int | None = None  # They leave in this round.
    held_round: int | None = None  # Those that hold back do not bid in this one.
    hurry: threading.Event = field(default_factory=threading.Event)  # Revise without a pause.
    confirming: dict[str, threading.Event] = field(default_factory=dict)  # By URL: set as a confirmation leaves.
    stop: threading.Event = field(default_factory=threading.Event)


@dataclass
class Robot:
    code: str
    token: str
    cookie: str
    auction_id: str
    urls: list[str]
    holds_back: bool
    rng: random.Random
    orders: Orders
    evidence: Evidence
    state: Json = field(default_factory=dict)  # What its screen shows.
    last_pushed_round: int = 0
    connections: int = 0

    def start(self) -> list[threading.Thread]:
        headers = {"Authorization": f"Bearer {self.token}"}
        self.http = httpx.Client(headers=headers, timeout=30, trust_env=False, verify=False)  # There is no TLS.
        threads = [
            threading.Thread(target=self._guarded, args=[each], daemon=True) for each in (self._watch, self._bid)
        ]
        for thread in threads:
            thread.start()
        return threads

    def _guarded(self, step: Callable[[], None]) -> None:
        try:
            while not self.orders.stop.is_set():
                step()
        except Exception as error:
            self.evidence.surprises.append(f"Robot {self.code} stopped: {error!r}")

    def _watch(self) -> None:
        """As a page does: fetch the state on a hint, compare versions at each ping, and poll without a socket."""
        url = self.urls[0]
        address, headers = f"{url.replace('http', 'ws')}/ws/a/{self.auction_id}/", {"Cookie": self.cookie}
        with (
            suppress(OSError, WebSocketException),
            connect(address, origin=Origin(url), additional_headers=headers, proxy=None, close_timeout=1) as socket,
        ):
            self.connections += 1
            socket.send("ping")
            while not self.orders.stop.is_set():
                try:
                    messages = [json.loads(socket.recv(PING_SECONDS))]
                except TimeoutError:
                    socket.send("ping")
                    continue
                with suppress(TimeoutError):
                    while True:
                        messages.append(json.loads(socket.recv(0.05)))
                self._hear(messages)
        self._refresh()
        self.orders.stop.wait(1)

    def _hear(self, messages: list[Json]) -> None:
        for message in messages:
            self.last_pushed_round = message.get("result", {}).get("round", self.last_pushed_round)
        if any("pulse" not in each or each["pulse"]["version"] != self.state.get("version") for each in messages):
            self._refresh()

    def _refresh(self) -> None:
        for url in self.urls:
            if (reply := self._call(url, "")) is not None:
                self.state = reply.raise_for_status().json()
                return

    def _bid(self) -> None:
        state = self.state
        round_ = state.get("round")
        if not round_ or not round_["takes_bids"] or (self.holds_back and round_["number"] == self.orders.held_round):
            time.sleep(0.1)
            return
        offer = {"round_id": round_["id"], "bid": self._choose(round_, state["position"])}
        reviewed = self._call(self.rng.choice(self.urls), "review/", offer)
        if reviewed is None or not self._is_accepted(reviewed):
            time.sleep(0.3 if reviewed is None else 1)
            return
        review = reviewed.json()["review"]
        self.evidence.secrets.append(review)
        if self._confirm(review, offer["bid"]) and self.rng.random() < 0.2:
            self._confirm(review, offer["bid"], is_repeat=True)
        self.orders.hurry.wait(self.rng.uniform(1.5, 4))

    def _choose(self, round_: Json, position: Json) -> Json:
        (lot,), eligibility = round_["lots"], position["eligibility"]
        if self.orders.last_round and round_["number"] >= self.orders.last_round:
            tranches = self.rng.randint(1, min(eligibility, FEWEST_TRANCHES // 2))
        else:
            tranches = self.rng.randint(max(FEWEST_TRANCHES, eligibility - 2), eligibility)
        bid: Json = {"tranches": {lot["product"]: tranches}}
        if lot["previous_price"] and tranches < eligibility:
            leaving = {"tranches": eligibility - tranches, "exit_price": lot["previous_price"]}
            bid["withdraw"] = {lot["product"]: leaving}
        return bid

    def _confirm(self, review: str, bid: Json, is_repeat: bool = False) -> bool:
        """Send the same confirmation, to either web process, until one answers."""
        attempts = 0
        while not self.orders.stop.is_set():
            attempts, url = attempts + 1, self.rng.choice(self.urls)
            self.orders.confirming[url].set()
            if (reply := self._call(url, "confirm/", {"review": review})) is None:
                time.sleep(0.3)
                continue
            if is_repeat:
                reply.raise_for_status()
            if not self._is_accepted(reply):
                return False
            told = reply.json()
            at = datetime.fromisoformat(told["confirmed_at"])
            receipt = Receipt(self.code, review, told["round_id"], told["confirmation"], at, bid, attempts)
            self.evidence.receipts.append(receipt)
            return True
        return False

    def _is_accepted(self, reply: httpx.Response) -> bool:
        if reply.is_error and reply.json()["rule"] not in EXPECTED_REFUSALS:
            raise RuntimeError(f"refused with {reply.text}")
        return reply.is_success

    def _call(self, url: str, path: str, body: Json | None = None) -> httpx.Response | None:
        """None if the web process or its database is away."""
        address = f"{url}/api/v1/auctions/{self.auction_id}/{path}"
        try:
            reply = self.http.request("POST" if body else "GET", address, json=body)
        except httpx.TransportError:
            return None
        return None if reply.status_code == 503 else reply
