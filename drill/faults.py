"""Each fault is a SIGKILL at a seeded moment of the round that has just begun, and then a restart."""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

import psycopg
from django.db import connections

from accounts.actors import Actor
from auction.models import Auction
from backbone import heartbeat
from bidding import state
from bidding.models import Round, Standing
from bidding.services import timing
from drill.evidence import Evidence
from drill.robots import Orders
from drill.stage import REASON
from harness.services import Postgres, Process, Redis, wait_until
from harness.stack import Stack


def now() -> datetime:
    return datetime.now(UTC)


@dataclass
class Drill:
    stack: Stack
    postgres: Postgres
    redis: Redis
    auction: Auction
    manager: Actor
    orders: Orders
    evidence: Evidence
    rng: random.Random
    began: float = field(default_factory=time.monotonic)

    @property
    def round(self) -> Round:
        round_ = state.current_round(self.auction)
        assert round_
        return round_

    def wait(self, condition: Callable[[Round], object], what: str) -> Round:
        """Meanwhile do what the manager would: resume after an outage."""

        def holds() -> object:
            time.sleep(0.1)
            if self.evidence.surprises:
                raise TimeoutError(f"A robot gave up while the drill waited for {what}.")
            round_ = self.round
            if round_.pause == Round.Pause.OUTAGE:
                self.say(f"time-out in {round_}; the manager resumes")
                timing.resume(actor=self.manager, auction=self.auction, reason=REASON)
                return False
            return condition(round_)

        wait_until(holds, what)
        return self.round

    def say(self, text: str) -> None:
        print(f"{time.monotonic() - self.began:6.1f} s  {text}", flush=True)

    def kill(self, what: str, *processes: Process) -> None:
        for process in processes:
            process.kill()
        self.evidence.faults.append(what)
        self.say(f"killed {what}")

    def catch_a_confirmation(self, url: str) -> None:
        """Return while a confirmation is on its way to this web process, or inside it."""
        time.sleep(self.rng.uniform(0, 2))
        self.orders.hurry.set()
        leaving = self.orders.confirming[url]
        leaving.clear()
        while not leaving.wait(3):
            self.wait(lambda round_: round_.takes_bids, "a round that takes bids")
            leaving.clear()
        time.sleep(self.rng.uniform(0, 0.06))
        self.orders.hurry.clear()


def sleep_until(moment: datetime | None, seconds_after: float) -> None:
    time.sleep(max(0.0, ((moment or now()) - now()).total_seconds() + seconds_after))


def web(drill: Drill) -> None:
    number = drill.rng.randrange(len(drill.stack.webs))
    drill.catch_a_confirmation(drill.stack.urls[number])
    drill.kill(f"web process {number + 1}, during a confirmation", drill.stack.webs[number])
    drill.stack.webs[number].start()


def worker(drill: Drill) -> None:
    """A lock on the standings holds the worker between its first write and its commit, so the kill cannot miss."""
    table = Standing._meta.db_table
    waiting = "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
    with psycopg.connect(drill.postgres.url) as trap:
        trap.execute(f"LOCK TABLE {table} IN SHARE MODE")
        drill.wait(lambda round_: trap.execute(waiting, [table]).fetchone(), "the worker to be calculating")
        drill.kill(f"the worker, while it calculated {drill.round}", drill.stack.worker)
    drill.stack.worker.start()


def ticker(drill: Drill) -> None:
    deadline = drill.round.ends_at
    sleep_until(deadline, -drill.rng.uniform(0, 2))
    drill.kill("the ticker, just before a deadline", drill.stack.ticker)
    sleep_until(deadline, drill.rng.uniform(0, 1))
    drill.stack.ticker.start()


def redis(drill: Drill) -> None:
    round_ = drill.round
    sleep_until(round_.ends_at, -drill.rng.uniform(0.3, 3))
    drill.kill("Redis, with all that it held, across a close", drill.redis)
    drill.wait(lambda later: later.id != round_.id or later.phase != Round.Phase.BIDDING, "a close without Redis")
    time.sleep(drill.rng.uniform(0, 1))
    drill.redis.start()


def postgres(drill: Drill) -> None:
    drill.catch_a_confirmation(drill.rng.choice(drill.stack.urls))
    drill.kill("PostgreSQL, during a confirmation", drill.postgres)
    connections.close_all()
    time.sleep(drill.rng.uniform(0, 2))
    drill.postgres.start()


def everything(drill: Drill) -> None:
    """Half the robots have not bid yet, and would get an extension charged, or a default bid."""
    sleep_until(drill.round.ends_at, -drill.rng.uniform(1.5, 3))
    round_ = drill.wait(
        lambda round_: round_.ends_at and round_.ends_at - now() > timedelta(seconds=0.7), "time before a deadline"
    )
    assert round_.ends_at
    for process in drill.stack.webs:  # First, and at once: on a busy machine the rest can take seconds.
        assert process.child
        process.child.kill()
    stopped = now()
    drill.kill(f"everything, across the deadline of {round_}", *drill.stack.processes, drill.redis, drill.postgres)
    connections.close_all()
    drill.orders.held_round = None
    sleep_until(max(round_.ends_at, stopped + heartbeat.LONGEST_GAP), 0.2)
    drill.evidence.outages.append((stopped, now()))
    # In any order, as after a power cut: a ticker may well be back before any web process.
    parts = [*drill.stack.processes, drill.redis, drill.postgres]
    for part in drill.rng.sample(parts, len(parts)):
        part.start(wait=False)
        time.sleep(drill.rng.uniform(0, 0.5))
    for part in parts:
        part.wait_ready()


ALL = (web, worker, ticker, redis, postgres, everything)
SHORT = (worker, redis, everything)
