"""Every connected bidder confirms in a round's last seconds, and the ticker closes it on time."""

import json
import random
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from datetime import datetime, timedelta
from http.client import HTTPException
from typing import Any

from django.db import transaction

from auction import record
from auction.services.locking import lock
from backbone import clock
from benchmarks.live.clients import Client, Reply, Request, UnexpectedReply
from benchmarks.live.field import Field
from benchmarks.live.installation import Site
from benchmarks.measure import percentile, result
from bidding.models import Round
from bidding.services import timetable
from harness.services import wait_until

LAST_SENT_SECONDS_BEFORE = 1


def run(site: Site) -> list[dict[str, Any]]:
    crowd, seconds = Field(site, site.size.crowd), site.size.rush_seconds
    round_ = crowd.round
    requests = [bidder.confirm_by_api(review) for bidder, review in crowd.reviews()]
    with crowd.audience() as audience:
        deadline = _end_in(crowd, seconds)
        replies = _send_before(deadline, seconds, requests, crowd.ports)
        wait_until(lambda: crowd.round.ends_at != deadline or not crowd.round.takes_bids, "the deadline's verdict")
        if crowd.round.takes_bids:  # Somebody missed it, and got an extension.
            _end_in(crowd, 0)
        crowd.await_report()
        dropped, slowest_pong = audience.dropped, audience.slowest_pong
    stamps, receipts = _counted(crowd, round_), [json.loads(reply.text)["confirmation"] for reply in replies]
    counted = [stamps[receipt] for receipt in receipts if receipt in stamps]
    good = sum(stamp < deadline for stamp in counted)
    refused = record.entries(crowd.auction, "bid-refused").count()
    tail = percentile([reply.seconds for reply in replies] or [0], 0.99)
    figures = (
        f"{good} counted in time, {len(counted) - good} in an extension, {len(replies) - len(counted)} lost, "
        f"{refused} refused, {len(requests) - len(replies) - refused} failed; 99th percentile {tail * 1000:.0f} ms; "
        f"{dropped} sockets dropped, slowest ping {slowest_pong * 1000:.0f} ms"
    )
    name = f"{len(requests):,} bidders in the last {seconds} s: share late, lost, refused or failed"
    return [result(name, min(1, (len(requests) - good + dropped) / len(requests)), 0, figures)]


@transaction.atomic
def _end_in(crowd: Field, seconds: int) -> datetime:
    lock(crowd.auction)
    round_ = crowd.round
    round_.ends_at = clock.now() + timedelta(seconds=seconds)
    timetable.save(round_)
    return round_.ends_at


def _send_before(deadline: datetime, seconds: int, requests: list[Request], ports: list[int]) -> list[Reply]:
    """Each at a random moment and on a new connection, however many others still wait. Nothing is tried twice."""

    def send(number: int) -> Reply | None:
        try:
            with closing(Client(ports[number % len(ports)])) as client:
                return client.ask(requests[number])
        except (UnexpectedReply, HTTPException, OSError):
            return None

    chance = random.Random(1)
    moments = sorted(deadline.timestamp() - chance.uniform(LAST_SENT_SECONDS_BEFORE, seconds) for _ in requests)
    sent: list[Future[Reply | None]] = []
    with ThreadPoolExecutor(len(requests)) as pool:
        for number, moment in enumerate(moments):
            time.sleep(max(0, moment - time.time()))
            sent.append(pool.submit(send, number))
    return [reply for future in sent if (reply := future.result())]


def _counted(crowd: Field, round_: Round) -> dict[str, datetime]:
    """The time of each confirmation that is in the record and is what the round's result holds."""
    recorded = {entry.content["body"]["confirmation"] for entry in record.entries(crowd.auction, "bid-confirmed")}
    held = {standing.seat_id: standing.position.held("bid") for standing in round_.standings.all()}
    return {
        bid.confirmation: bid.confirmed_at
        for bid in round_.bids.all()
        if bid.confirmation in recorded and held[bid.seat_id] == bid.content["tranches"]
    }
