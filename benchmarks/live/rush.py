"""Half of a full room confirms in a round's last two seconds, and the ticker closes it."""

import random
from typing import Any

from auction import record
from benchmarks.live.field import full_room
from benchmarks.live.installation import Site
from benchmarks.live.room import describe
from benchmarks.measure import percentile, result

SECONDS = 2
LAST_SENT_SECONDS_BEFORE = 0.1


def run(site: Site) -> list[dict[str, Any]]:
    crowd, room = full_room(site)
    round_, count = crowd.round, len(crowd.bidders) // 2
    ways = [(bidder.confirm_by_api, bidder.confirm_by_form, review) for bidder, review in crowd.reviews(count)]
    requests = [(by_form if number % 2 else by_api)(review) for number, (by_api, by_form, review) in enumerate(ways)]
    crowd.bid_for_the_rest(but_the_first=count)
    room.settle()
    room.take_counts()
    refused_before = record.entries(crowd.auction, "bid-refused").count()

    deadline, chance = crowd.end_in(SECONDS + 1), random.Random(1)
    moments = [deadline.timestamp() - chance.uniform(LAST_SENT_SECONDS_BEFORE, SECONDS) for _ in requests]
    replies = [reply for reply in room.send_at(moments, requests) if reply]
    verdict = crowd.await_close(deadline)

    stamps = crowd.counted(round_)
    counted = [stamps[reply.confirmation] for reply in replies if reply.confirmation in stamps]
    good = sum(stamp < deadline for stamp in counted)
    refused = record.entries(crowd.auction, "bid-refused").count() - refused_before
    tail = percentile([reply.seconds for reply in replies] or [0], 0.99)
    figures = (
        f"{good} counted in time, {len(counted) - good} later, {len(replies) - len(counted)} lost, {refused} refused, "
        f"{count - len(replies) - refused} failed; the round {verdict}; 99th percentile {tail:.1f} s; "
        f"{describe(room.take_counts())}"
    )
    return [result(f"{count:,} confirmations in the last {SECONDS} s: share not counted", 1 - good / count, 0, figures)]
