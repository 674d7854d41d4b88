"""From the close until every page shows its own result, beside a bare broadcast and a bare request from each."""

import time
from dataclasses import dataclass
from statistics import median
from typing import Any

from django.utils.html import escape

from benchmarks.baseline.tasks import tell_each
from benchmarks.live.clients import Request
from benchmarks.live.field import Bidder, Field, full_room
from benchmarks.live.installation import Site
from benchmarks.live.pages import Page
from benchmarks.live.room import Room, describe
from benchmarks.measure import result
from bidding.models import Round
from clearing import explain, model


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_seconds: float  # Of the web processes.


def run(site: Site) -> list[dict[str, Any]]:
    (crowd, room), ours, bare, counts, without = full_room(site), [], [], [], 0
    _baseline(crowd, room)  # The worker connects to Redis.
    for _ in range(site.size.closes):
        crowd.bid_for_the_rest()
        room.settle()
        bare.append(_baseline(crowd, room))
        room.take_counts()
        timing, lacking = _close(crowd, room)
        ours.append(timing)
        without += lacking
        room.settle()
        counts.append(room.take_counts())
        crowd.end_phase()
    ratio = median(each.seconds for each in ours) / median(each.seconds for each in bare)
    figures = f"{_spread(ours, room)} against {_spread(bare, room)}. The last close: {describe(counts[-1])}"
    row = result(f"From the close until each of {len(room.pages):,} pages shows its result", ratio, 2, figures)
    return [row | {"met": False, "figures": f"{without} pages never did. {figures}"} if without else row]


def _baseline(crowd: Field, room: Room) -> Timing:
    answered: dict[Page, float] = {}

    async def ask(page: Page) -> None:
        await page.connection.ask(Request("/baseline/", page.person.signed_in))
        answered[page] = time.time()

    for page in room.pages:
        page.on_other_message = lambda message, page=page: page.start(ask(page))  # type: ignore[misc]
    cpu, started = crowd.site.web_cpu_seconds(), time.time()
    tell_each.apply_async([[str(bidder.user.id) for bidder in crowd.bidders]], queue="live")
    if lacking := room.lacking(answered.__contains__):
        raise RuntimeError(f"{lacking} bare requests got no answer.")
    return Timing(max(answered.values()) - started, crowd.site.web_cpu_seconds() - cpu)


def _close(crowd: Field, room: Room) -> tuple[Timing, int]:
    round_ = crowd.round
    cpu, started = crowd.site.web_cpu_seconds(), time.time()
    crowd.end_phase()
    lacking = room.lacking(lambda page: f"Report of {round_}<" in page.regions["round"])
    last = time.time() if lacking else max(page.changed_at["round"] for page in room.pages)
    timing = Timing(last - started, crowd.site.web_cpu_seconds() - cpu)
    if not lacking:
        for page, bidder in zip(room.pages, crowd.bidders, strict=True):
            _check_own(page, bidder, round_)
    return timing, lacking


def _check_own(page: Page, bidder: Bidder, round_: Round) -> None:
    for product, tranches in bidder.tranches.items():
        sentence = explain.describe_hold(
            model.Hold(product=product, kind="bid", tranches=tranches, price=round_.prices[product])
        )
        if escape(sentence) not in page.regions["round"]:
            raise RuntimeError(f"{bidder.seat.code} was shown a result of {round_} that is not its own.")


def _spread(timings: list[Timing], room: Room) -> str:
    seconds = [each.seconds for each in timings]
    cpu = 1000 * median(each.cpu_seconds for each in timings) / len(room.pages)
    return f"{median(seconds):.2f} s ({min(seconds):.2f} to {max(seconds):.2f}; {cpu:.1f} ms of CPU a page)"
