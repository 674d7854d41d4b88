"""From the close to every socket holding its own result, beside the bare task."""

import time
from statistics import median
from typing import Any

from backbone.models import Job
from benchmarks.baseline.tasks import tell_each
from benchmarks.live.clients import Audience
from benchmarks.live.field import Field
from benchmarks.live.installation import Site
from benchmarks.measure import result
from clearing import codec

QUIET_SECONDS = 1.0  # For the hints of the step before to reach every socket.


def run(site: Site) -> list[dict[str, Any]]:
    crowd, ours, bare = Field(site, site.size.crowd), [], []
    with crowd.audience() as audience:
        _baseline(crowd, audience, 0)  # The worker connects to Redis.
        for number in range(1, site.size.closes + 1):
            crowd.bid_for_the_rest()
            time.sleep(QUIET_SECONDS)
            bare.append(_baseline(crowd, audience, number))
            ours.append(_close(crowd, audience, number))
            crowd.end_phase()
    figures = f"{_spread(ours)} against {_spread(bare)}"
    return [result(f"From the close to {len(crowd.bidders):,} results", median(ours) / median(bare), 3, figures)]


def _baseline(crowd: Field, audience: Audience, number: int) -> float:
    time.sleep(QUIET_SECONDS)
    user_ids = [str(bidder.user.id) for bidder in crowd.bidders]
    enqueued = time.time()
    tell_each.apply_async([user_ids, number], queue="live")
    return audience.all_hold("baseline", number)[0] - enqueued


def _close(crowd: Field, audience: Audience, number: int) -> float:
    time.sleep(QUIET_SECONDS)
    crowd.end_phase()
    last, messages = audience.all_hold("result", number)
    for bidder, message in zip(crowd.bidders, messages, strict=True):
        position = {key: value for key, value in message["result"].items() if key != "round"}
        held = codec.position_from_json(position).held("bid")
        if (message["audience"], held) != (str(bidder.seat.id), bidder.tranches):
            raise RuntimeError(f"{bidder.seat.code} got a result that is not its own.")
    return last - Job.objects.filter(name="clear-round").latest("created_at").created_at.timestamp()


def _spread(seconds: list[float]) -> str:
    return f"{median(seconds) * 1000:.0f} ms ({min(seconds) * 1000:.0f} to {max(seconds) * 1000:.0f})"
