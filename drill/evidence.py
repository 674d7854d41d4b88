"""What the drill saw from outside, beside what the record says."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

Json = dict[str, Any]


@dataclass
class Receipt:
    bidder: str
    review: str  # The same in every repeat.
    round_id: str
    confirmation: str
    confirmed_at: datetime
    bid: Json
    attempts: int = 1


@dataclass
class Screen:
    bidder: str
    version: int
    true_version: int
    last_pushed_round: int  # The last whose result came down the socket.
    connections: int


@dataclass
class Evidence:
    faults: list[str] = field(default_factory=list)
    stalled: str = ""  # What the drill waited for in vain.
    receipts: list[Receipt] = field(default_factory=list)  # Each bidder's in the order in which it got them.
    surprises: list[str] = field(default_factory=list)  # Answers that a well-behaved bidder should never get.
    outages: list[tuple[datetime, datetime]] = field(default_factory=list)  # No web process existed in these.
    screens: list[Screen] = field(default_factory=list)
    unhealthy: list[str] = field(default_factory=list)
    entries: list[Json] = field(default_factory=list)  # From record.zip.
    scenario: Json = field(default_factory=dict)
    verify_complaint: str | None = "it was not run"
    logs: str = ""
    secrets: list[str] = field(default_factory=list)
