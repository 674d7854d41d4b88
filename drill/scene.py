"""What a freeze is played with: short auctions, six bidders and a manager who all go by HTTP, and what went wrong."""

import random
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import httpx
import psycopg

from accounts.actors import Actor
from accounts.models import Company, User
from auction.models import Auction
from auction.services import lifecycle, people
from bidding import state
from bidding.api import tokens
from bidding.models import Bid, Round
from bidding.services import opening
from drill import stage
from drill.faults import now, sleep_until
from harness.services import Postgres, Redis, wait_until
from harness.stack import Stack
from reporting.commission.evidence.archive import build_record

CODES = "ABCDEF"
READY_SECONDS = 7  # Of a bidding phase, for the reviews that come before the case.
STAMP_WITHIN = timedelta(seconds=1)
CSRF = "c" * 32


@dataclass
class Bidder:
    code: str
    person: User
    token: str
    session: str


@dataclass
class Answer:
    status: int  # 0 if none came.
    text: str
    sent_at: datetime
    seconds: float
    body: dict[str, str] = field(default_factory=dict)


@dataclass
class Scene:
    stack: Stack
    postgres: Postgres
    redis: Redis
    manager: Actor
    rng: random.Random = field(default_factory=random.Random)
    failures: list[str] = field(default_factory=list)
    auctions: list[Auction] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.threads = ThreadPoolExecutor(120)
        limits = httpx.Limits(max_connections=None, max_keepalive_connections=0)
        self.http = httpx.Client(timeout=60, trust_env=False, verify=False, limits=limits)  # There is no TLS.
        self.manager_session = stage.sign_in(self.manager.person)
        self.bidders = [_bidder(code) for code in CODES]

    def expect(self, holds: object, otherwise: str) -> None:
        if not holds:
            self.failures.append(otherwise)

    def open(self, *rulebooks: str, lead: float) -> tuple[list[Auction], datetime]:
        """Auctions in round 1, with the first one's deadline `lead` seconds after the reviews are in."""
        times = {**stage.TIMES, "bidding_seconds": READY_SECONDS + round(lead), "reporting_seconds": 600}
        self.auctions = [stage.create_auction(self.manager, name, times, starts_in=1) for name in rulebooks]
        for auction in self.auctions:
            for bidder in self.bidders:
                company = bidder.person.company
                assert company
                people.seat_bidder(
                    actor=self.manager, auction=auction, company=company, eligibility=15, code=bidder.code
                )
        for auction in self.auctions:
            opening.open_auction(actor=self.manager, auction=auction)
        wait_until(lambda: all(self.round(each).takes_bids for each in self.auctions), "bidding")
        deadline = self.round(self.auctions[0]).ends_at
        assert deadline
        return self.auctions, deadline

    def close(self) -> None:
        for auction in Auction.objects.filter(pk__in=[each.pk for each in self.auctions], status=Auction.Status.LIVE):
            lifecycle.cancel(actor=self.manager, auction=auction, reason=stage.REASON)
        self.auctions = []

    def round(self, auction: Auction) -> Round:
        round_ = state.current_round(auction)
        assert round_
        return round_

    def send(self, web: int, method: str, path: str, **options: object) -> Future[Answer]:
        def ask() -> Answer:
            sent_at, began = now(), time.monotonic()
            try:
                reply = self.http.request(method, self.stack.urls[web] + path, **options)  # type: ignore[arg-type]
            except httpx.TransportError as error:
                return Answer(0, repr(error), sent_at, time.monotonic() - began)
            body = reply.json() if reply.headers.get("content-type") == "application/json" else {}
            return Answer(reply.status_code, reply.text, sent_at, time.monotonic() - began, body)

        return self.threads.submit(ask)

    def page(self, web: int, path: str, session: str = "", form: dict[str, str] | None = None) -> Future[Answer]:
        """The manager's, unless another session is given."""
        headers = {"Cookie": f"sessionid={session or self.manager_session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        return self.send(web, "POST" if form else "GET", path, headers=headers, data=form)

    def call(self, web: int, auction: Auction, step: str, token: str, body: object) -> Future[Answer]:
        path = f"/api/v1/auctions/{auction.id}/{step}/"
        return self.send(web, "POST", path, headers={"Authorization": f"Bearer {token}"}, json=body)

    def offer(self, auction: Auction) -> dict[str, object]:
        round_ = self.round(auction)
        return {"round_id": str(round_.id), "bid": {"tranches": {round_.lots[0]["product"]: 12}}}

    def reviews(self, auction: Auction) -> dict[str, str]:
        offer = self.offer(auction)
        asked = {
            each.code: self.call(ord(each.code) % 2, auction, "review", each.token, offer) for each in self.bidders
        }
        return {code: answer.result().body["review"] for code, answer in asked.items()}

    def confirm(self, web: int, auction: Auction, code: str, reviews: dict[str, str]) -> Future[Answer]:
        return self.call(web, auction, "confirm", self.bidders[CODES.index(code)].token, {"review": reviews[code]})

    @contextmanager
    def frozen_in_a_confirmation(self, auction: Auction, reviews: dict[str, str]) -> Iterator[Future[Answer]]:
        """The first web process, while it holds A's locks. A lock on the bids keeps it there for the stop."""
        table = Bid._meta.db_table
        waiting = "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
        with psycopg.connect(self.postgres.url) as trap:
            trap.execute(f"LOCK TABLE {table} IN SHARE MODE")
            confirming = self.confirm(0, auction, "A", reviews)
            wait_until(lambda: trap.execute(waiting, [table]).fetchone(), "the confirmation to hold its locks", 10)
            with self.stack.webs[0].frozen():
                trap.rollback()
                yield confirming

    def verdict(self, auction: Auction, seconds: float = 20) -> str:
        """The first on round 1's deadline, or "none" if it takes longer than that."""
        kinds = ("outage-time-out", "time-out-called", "round-extended", "round-closed")
        stored = auction.entries.filter(kind__in=kinds).order_by("number").values_list("kind", flat=True)
        with suppress(TimeoutError):
            wait_until(stored.exists, "a verdict", seconds)
        return stored.first() or "none"

    def expect_verdict(self, auction: Auction, *kinds: str, seconds: float = 20) -> None:
        found = self.verdict(auction, seconds)
        self.expect(found in kinds, f"the verdict was {found}, and not {' or '.join(kinds)}")

    def expect_counted(self, auction: Auction, confirming: dict[str, Future[Answer]]) -> None:
        """Each has a receipt with the time at which it was sent, and is the bid that counts."""
        for code, future in confirming.items():
            answer = future.result()
            if answer.status != 200:
                self.failures.append(f"the timely bid of {code} got {answer.status}: {answer.text[:200]}")
                continue
            error = abs(datetime.fromisoformat(answer.body["confirmed_at"]) - answer.sent_at)
            self.expect(error < STAMP_WITHIN, f"the bid of {code} is stamped {error.total_seconds():.1f} s wrong")
            last = Bid.objects.filter(seat__auction=auction, seat__code=code).order_by("order").last()
            self.expect(last and last.confirmation == answer.body["confirmation"], f"the bid of {code} is not stored")

    def expect_verified(self, auction: Auction) -> None:
        path = self.stack.folder / "freeze.zip"
        path.write_bytes(build_record(auction, actor=self.manager))
        command = [sys.executable, "-m", "downtick", "verify", str(path)]
        verified = subprocess.run(command, env=self.stack.environment, capture_output=True, text=True)
        self.expect(verified.returncode == 0, f"`downtick verify` did not pass: {verified.stderr}")

    def span(self, least: float = 2, most: float = 30, least_before: float = 1.5) -> tuple[float, float]:
        """A freeze of that length across a deadline: the seconds before it, and those after."""
        length = self.rng.uniform(least, most)
        before = self.rng.uniform(least_before, min(length - 0.3, 12))
        print(f"    from {before:.1f} s before the deadline to {length - before:.1f} s after", flush=True)
        return before, length - before


def reach(deadline: datetime, seconds_after: float) -> None:
    """For a moment before the deadline, which a slow machine must not have passed."""
    if now() > deadline + timedelta(seconds=seconds_after + 0.5):
        raise TimeoutError("The drill itself fell behind: run it on a quieter machine.")
    sleep_until(deadline, seconds_after)


def _bidder(code: str) -> Bidder:
    company = Company.objects.create(name=f"Freeze Supplier {code}")
    person = User.objects.create_user(email=f"{code.lower()}@freeze.example", name=f"Trader {code}", company=company)
    return Bidder(code, person, tokens.issue(actor=Actor(person), name="drill"), stage.sign_in(person))
