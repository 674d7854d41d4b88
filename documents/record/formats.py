"""The table of formats that the verifier knows, each with its offline checker."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import itemgetter

from clearing.model import CAPACITY, CLOCK_FORMATS, SEALED_BID
from documents.record import rfp
from documents.record.capacity import fate_of
from documents.record.entries import Chains, Entry
from documents.record.outcome import Files
from documents.record.problems import Json, require
from documents.record.rounds import check_clock
from documents.record.window import check_capacity, offer_slot


@dataclass(frozen=True)
class Checker:
    # Given the entries that opened and closed the auction, it yields what was seen to hold.
    check: Callable[[Files, Chains, Entry, Entry | None], Iterator[str]]
    confirmation: str  # The kind of entry that a receipt is for.
    subject: str  # What a confirmation is for, to be filled from its body.
    slot: Callable[[Json], object]  # Of a bidder's confirmations whose bodies share this, the last one counts.
    unsealed_by: tuple[str, ...] = ("round-opened", "window-closed", "auction-closed")
    # From a last confirmation's body and its chain's parsed lines, why it does not count as confirmed, if so.
    fate: Callable[[Json, list[Json]], str] | None = None


CHECKERS = {
    **dict.fromkeys(CLOCK_FORMATS, Checker(check_clock, "bid-confirmed", "round {round}", itemgetter("round_id"))),
    # A supplemental window seals the record again.
    SEALED_BID: Checker(rfp.check_rfp, rfp.CONFIRMATION, "window {window}", itemgetter("window"), ("auction-closed",)),
    CAPACITY: Checker(check_capacity, "offer-confirmed", "{product}", offer_slot, fate=fate_of),
}


def checker_for(format: str) -> Checker:
    require(format in CHECKERS, f"the auction's format, {format!r}, is not one that this verifier knows")
    return CHECKERS[format]


def checker_confirming(kind: str) -> Checker:
    return next(checker for checker in CHECKERS.values() if checker.confirmation == kind)
