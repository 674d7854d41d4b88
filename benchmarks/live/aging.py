"""What it costs to keep a bidder's page up to date late in an auction, against early in one."""

from typing import Any

from benchmarks.live.field import Field
from benchmarks.live.installation import Site
from benchmarks.live.room import Room
from benchmarks.measure import result

EARLY_ROUND = 5
HISTORY_PAGES = 20  # Opening one in a late round is slow, and is not what is measured.


def run(site: Site) -> list[dict[str, Any]]:
    size = site.size
    young, old = Field(site, size.many), site.kept.get("long auction") or Field(site, size.many)
    young.reach_round(min(EARLY_ROUND, size.rounds - 1))
    old.reach_round(size.rounds)
    return [
        _compare(young, old, "a bidder's page", "portal:floor", size.many),
        _compare(young, old, "its history page", "portal:history", min(size.many, HISTORY_PAGES)),
    ]


def _compare(young: Field, old: Field, page: str, route: str, pages: int) -> dict[str, Any]:
    name = f"CPU time to bring {page} up to date, round {old.round.number} against round {young.round.number}"
    seconds, rounds = {young: 0.0, old: 0.0}, old.site.size.rounds_compared
    with young.room(route, pages) as young_room, old.room(route, pages) as old_room:
        sides = [(young, young_room), (old, old_room)]
        for _ in range(rounds):
            for field, room in sides:
                seconds[field] += _play_round(field, room)
            sides.reverse()  # So a drift in the machine's speed cancels.
    late, early = (1000 * seconds[field] / rounds / pages for field in (old, young))
    return result(name, late / max(early, 1e-9), 1.2, f"{late:.1f} against {early:.1f} ms a page and round")


def _play_round(field: Field, room: Room) -> float:
    """The web processes' CPU time, as every page follows its bid, the report and the next round's opening."""
    started = field.site.web_cpu_seconds()
    field.bid_for_the_rest()
    room.settle()
    field.end_phase()
    field.await_report()
    room.settle()
    field.end_phase()
    room.settle()
    return field.site.web_cpu_seconds() - started
