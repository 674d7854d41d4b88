"""The table of formats that the verifier knows, each with its offline checker."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from clearing.model import CAPACITY, CLOCK_FORMATS
from documents.record.entries import Chains, Entry
from documents.record.outcome import Files
from documents.record.problems import require
from documents.record.rounds import check_clock
from documents.record.window import check_capacity


@dataclass(frozen=True)
class Checker:
    # Given the entries that opened and closed the auction, it yields what was seen to hold.
    check: Callable[[Files, Chains, Entry, Entry | None], Iterator[str]]
    confirmation: str  # The kind of entry that a receipt is for.
    unsealed_by: tuple[str, ...] = ("round-opened", "window-closed", "auction-closed")


CHECKERS = {
    **dict.fromkeys(CLOCK_FORMATS, Checker(check_clock, "bid-confirmed")),
    CAPACITY: Checker(check_capacity, "offer-confirmed"),
}


def checker_for(format: str) -> Checker:
    require(format in CHECKERS, f"the auction's format, {format!r}, is not one that this verifier knows")
    return CHECKERS[format]
