from dataclasses import dataclass

import pytest

from reporting.commission.evidence import archive
from tests.documents.record import plays


@dataclass(frozen=True)
class Exports:
    """What is left of a played auction. The extract, the confirmations and their receipts are seat A's."""

    record: bytes
    extract: bytes
    confirmations: dict
    receipts: dict


_played = {}


def exports_of(world, kept):
    return Exports(
        plays.record_of(world),
        archive.build_extract(world.seats["A"]),
        {name: each.confirmation for name, each in kept.items()},
        {name: archive.build_receipt(each.entry) for name, each in kept.items()},
    )


@pytest.fixture
def clock(make_world, travel):
    """Played once: the exports are bytes, and outlive the database's rows."""
    if "clock" not in _played:
        live = plays.eventful_clock(make_world, travel)
        _played["clock"] = exports_of(live.world, live.kept)
    return _played["clock"]


@pytest.fixture
def capacity(travel):
    if "capacity" not in _played:
        market = plays.capacity(travel)
        _played["capacity"] = exports_of(market, market.kept)
    return _played["capacity"]
