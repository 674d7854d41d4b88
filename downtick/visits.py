"""A request's way through its lane. It takes no place until all of it has arrived, and it always gets an answer."""

import asyncio
import logging
import re
import time
from collections.abc import Mapping
from contextlib import AsyncExitStack
from typing import Any

from django.conf import settings
from prometheus_client import Counter

from backbone import arrivals, watchdog
from downtick import stamping
from downtick.gate import Allowances
from downtick.lanes import BIDS, REFRESHES, Lane, Places, lane_of
from downtick.refusals import TOO_FAST, UNCERTAIN, Application, Message, Receive, Refusal, Send, headers_of, refuse
from downtick.senders import Sender, Senders, credential_of
from reporting.public.limits import network_of

logger = logging.getLogger(__name__)

MOST_OF_ONE_SENDER = 50  # Waiting in one lane, so that a flood is soon worked off.
COMPANY_RATE = 2  # Times that of one session or token.
SHED_AT_ONCE_SECONDS = 3.0  # When a refresh has waited this long, a new one is not queued behind it.
GIVE_WAY_SECONDS = 0.1  # A refresh waits this long for bids to finish: they would share one interpreter lock.
LONGEST_ANSWER_SECONDS = 120
LARGEST_BID = 64 * 1024  # A larger upload is slow work, and no confirmation.
UNQUEUED = ("/static/", "/health/", "/metrics/")
AUCTION_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")

BUSY = Refusal(503, "busy", "Busy", "Downtick is busy. Nothing was changed: try again.", (("retry-after", "2"),))
TOO_SLOW = Refusal(503, "unavailable", "No answer", f"Downtick took too long. {UNCERTAIN}")
NO_DATABASE = Refusal(
    503,
    "unavailable",
    "The database does not answer",
    "Downtick cannot reach its database. No round closes meanwhile, and a deadline that passes brings a time-out. "
    + UNCERTAIN,
    (("retry-after", "2"), ("x-downtick-trouble", "database")),
)

shed = Counter("downtick_requests_shed", "Requests turned away under overload", ["lane"], registry=None)


class Lanes:
    def __init__(self, application: Application) -> None:
        self.application = application
        self.senders, self.places, self.allowances = Senders(), Places(), Allowances()

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["path"].startswith(UNQUEUED):
            await self.application(scope, receive, send)
        else:
            await Visit(self, scope, receive, send).run()


class Visit:
    """One request. Django reads a body before it takes a thread, so the request queues inside `receive`."""

    def __init__(self, lanes: Lanes, scope: Message, receive: Receive, send: Send) -> None:
        self.lanes, self.scope, self.client_receive, self.client_send = lanes, scope, receive, send
        self.headers = headers_of(scope)
        named = AUCTION_ID.search(scope["path"])
        self.auction_id = named[0] if named else ""
        self.held = AsyncExitStack()
        self.lane: Lane | None = None
        self.arrival: arrivals.Arrival | None = None
        self.size, self.has_arrived, self.is_answered = 0, False, False
        self.timer: asyncio.TimerHandle | None = None
        self.refusing: asyncio.Task[None] | None = None

    async def run(self) -> None:
        arrivals.forget_inherited()
        try:
            await self.lanes.application(self.scope, self.receive, self.send)
        except asyncio.CancelledError:  # The server is stopping, and waits no longer.
            await self._finish(by_our_fault=True)
            raise
        finally:
            await self._finish(by_our_fault=False)
            if self.refusing:
                await self.refusing

    async def receive(self) -> Mapping[str, Any]:
        if self.has_arrived:
            # Django would give up if told that the client has left, but its thread cannot be stopped, and a bid counts.
            await asyncio.Future()
        message = await self.client_receive()
        self.size += len(message.get("body", b""))
        if message["type"] != "http.request" or message.get("more_body"):
            return message
        self.has_arrived = True
        return message if await self._queue() else {"type": "http.disconnect"}

    async def send(self, message: Mapping[str, Any]) -> None:
        if message["type"] == "http.response.start":
            await self._finish(by_our_fault=message["status"] == 503)
        if not self.refusing:
            await self.client_send(message)

    async def _queue(self) -> bool:
        """Whether Django is to go on."""
        is_upload = self.size > LARGEST_BID and "multipart/" in self.headers.get("content-type", "").lower()
        credential = credential_of(self.scope["path"], self.headers)
        if self.scope["method"] == "POST" and self.auction_id and credential and not is_upload:
            self.arrival = arrivals.begin(self.auction_id, stamping.received_at(self.scope))
        self._watch(time.monotonic())
        if self.refusing:
            return False
        sender = await self.lanes.senders.of(credential)
        self.lane = lane = lane_of(
            self.scope["path"],
            sender,
            posts_to_auction=bool(self.arrival),
            is_refresh="x-downtick-refresh" in self.headers,
        )
        if self.arrival and not sender:
            arrivals.end(self.arrival)
        client = sender.key if sender else network_of((self.scope.get("client") or [""])[0])
        if refusal := self._refusal_at_once(lane, client, sender):
            self._refuse(refusal)
        elif lane is REFRESHES:
            leaving = asyncio.ensure_future(self.client_receive())
            await self._wait_for_place(lane, client)
            has_left = leaving.done()
            leaving.cancel()
            return not has_left and not self.refusing
        else:
            await self._wait_for_place(lane, client)
        return not self.refusing

    def _refusal_at_once(self, lane: Lane, client: str, sender: Sender | None) -> Refusal | None:
        places, rate = self.lanes.places, settings.REQUESTS_A_SECOND * COMPANY_RATE
        own = max(places.count((lane, client)), places.count((lane, client, self.auction_id)))
        if sender and own >= MOST_OF_ONE_SENDER:
            return TOO_FAST
        # A program that polls must not use up what its company's bids need.
        if sender and rate and not self.lanes.allowances.take(f"{lane is BIDS} {client}", rate, time.monotonic()):
            return TOO_FAST
        if lane is REFRESHES and places.longest_wait((lane, self.auction_id)) > SHED_AT_ONCE_SECONDS:
            return BUSY
        return NO_DATABASE if lane is not BIDS and watchdog.database_is_silent() else None

    async def _wait_for_place(self, lane: Lane, client: str) -> None:
        places, take = self.lanes.places, self.held.enter_async_context
        asked, behind_its_own = time.monotonic(), None
        try:
            async with asyncio.timeout(lane.wait_seconds):
                if lane is BIDS:  # A company's bid that is stuck in one auction leaves it a place for another.
                    await take(places.take((lane, client, self.auction_id), 1))
                await take(places.take((lane, client), lane.for_one_sender))
                behind_its_own = time.monotonic() - asked
                if self.auction_id:
                    await take(places.take((lane, self.auction_id), lane.for_one_auction))
                await take(places.take(lane, lane.places))
        except TimeoutError:
            self._refuse(TOO_FAST if behind_its_own is None and self.arrival else BUSY)
            return
        if self.arrival:
            self.arrival.held_up = time.monotonic() - self.arrival.at - behind_its_own
        give_way_until = time.monotonic() + GIVE_WAY_SECONDS
        while lane is REFRESHES and places.count(BIDS) and time.monotonic() < give_way_until:
            await asyncio.sleep(0.005)

    def _watch(self, began: float) -> None:
        """Answer in Django's place when that would take too long. The thread keeps its place until it is done."""
        may_bid = self.lane is BIDS if self.lane else self.arrival is not None
        if watchdog.database_is_silent() and not may_bid:
            self._refuse(NO_DATABASE)
        elif time.monotonic() - began > LONGEST_ANSWER_SECONDS:
            self._refuse(TOO_SLOW)
        else:
            self.timer = asyncio.get_running_loop().call_later(1, self._watch, began)

    def _refuse(self, refusal: Refusal) -> None:
        if self.refusing or self.is_answered:
            return
        if refusal is BUSY and self.lane:
            shed.labels(self.lane.name).inc()
            if self.lanes.allowances.take(f"log {self.lane.name}", 1, time.monotonic()):
                logger.warning("Overloaded: a request in the lane for %s was turned away", self.lane.name)
        if self.arrival:
            arrivals.end(self.arrival, by_our_fault=refusal.status == 503)
        self.refusing = asyncio.create_task(refuse(refusal, self.scope, self.client_send))

    async def _finish(self, by_our_fault: bool) -> None:
        self.is_answered = True
        if self.timer:
            self.timer.cancel()
        if self.arrival:
            arrivals.end(self.arrival, by_our_fault=by_our_fault)
        await self.held.aclose()
