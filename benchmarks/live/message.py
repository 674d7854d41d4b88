"""A message to every page shortly before a deadline, while some bidders confirm."""

import random
import time
from statistics import median
from typing import Any

from auction.services.messaging import send_message
from benchmarks.live.clients import Reply, Request
from benchmarks.live.field import full_room
from benchmarks.live.installation import Site
from benchmarks.live.room import Room, describe
from benchmarks.measure import percentile, result

TEXT = "Bidding ends shortly."


def run(site: Site) -> list[dict[str, Any]]:
    crowd, room = full_room(site)
    round_, count, seconds = crowd.round, max(1, len(crowd.bidders) // 10), site.size.message_seconds
    requests = [bidder.confirm_by_form(review) for bidder, review in crowd.reviews(2 * count)]
    crowd.bid_for_the_rest(but_the_first=2 * count)
    room.settle()
    # All within the first third of the time left, which is when the pages ask.
    quiet = _confirm(room, requests[:count], seconds / 3)
    room.settle()
    room.take_counts()
    deadline, sent_at = crowd.end_in(seconds), time.time()
    send_message(actor=crowd.actor, auction=crowd.auction, body=TEXT)
    busy = _confirm(room, requests[count:], seconds / 3)
    lacking = room.lacking(lambda page: TEXT in page.regions["recent-messages"])
    shown = max(page.changed_at.get("recent-messages", sent_at) for page in room.pages) - sent_at
    counts = room.take_counts()
    crowd.await_close(deadline)
    counted = crowd.counted(round_)
    good = sum(counted.get(reply.confirmation, deadline) < deadline for reply in busy)

    name = f"A message to {len(room.pages):,} pages at T−{seconds} s while {count} bidders confirm"
    pages = f"{lacking} pages never showed it" if lacking else f"every page showed it within {shown:.1f} s"
    rows = [result(f"{name}: share refused", 1 - good / count, 0, f"{good} counted; {pages}; {describe(counts)}")]
    with_it, without = ([reply.seconds * 1000 for reply in replies] for replies in (busy, quiet))
    figures = (
        f"{median(with_it):.0f} against {median(without):.0f} ms; 99th percentile {percentile(with_it, 0.99):.0f} ms"
    )
    return [
        *rows,
        result("Their median, against that without a message", median(with_it) / median(without), 5, figures),
    ]


def _confirm(room: Room, requests: list[Request], seconds: float) -> list[Reply]:
    chance, now = random.Random(1), time.time()
    return [reply for reply in room.send_at([now + chance.uniform(0, seconds) for _ in requests], requests) if reply]
