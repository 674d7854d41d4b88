"""Pauses and interventions, read from the record and put into words."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import aliases
from auction import record
from auction.kinds import INTERVENTIONS, KINDS, PAUSES
from auction.models import Auction, RecordEntry, Seat
from backbone.formatting import money, span, stamp
from documents.record.chain import AUCTION_CHAIN

SET_UP_CHANGES = (
    *("rulebook-replaced", "schedule-set", "secrets-set", "help-desk-set", "prices-announced", "prices-withdrawn"),
    *("product-added", "product-changed", "product-removed", "capacity-proxy-announced"),
    *("seated-by-hand", "unseated-by-hand", "permissions-changed", "utility-seats-set", "tranche-fee-announced"),
)
UNSHOWN = ("reason", "earlier_text", "round", "round_id", "heads", "resource")
BIDDER_KEYS = ("bidder", "asked", "automatic", "members", "utility_seats")
PRICE_KEYS = ("prices", "instead_of")
LABELS = {
    "sha256": "SHA-256",
    "owners": "Counted as one",
    "installed_mw": "Installed (MW)",
    "shortfall_mw": "To replace (MW)",
    "share": "Unforced MW for each installed MW",
    "asked": "Asked for by",
    "automatic": "Charged, for want of a bid, to",
}
# The record's keys never change, so these are put into the filings' terms here.
TERMS = {
    "seconds": "length",
    "seats": "registered bidders",
    "utility_seats": "the utility’s own bidders",
    "cut": "volume reduction",
    "cuts": "volume reductions",
    "cut_criteria": "criteria for a volume reduction",
    "cut_lapse_ratio": "supply ratio that ends volume reductions",
    "cut_last_round": "last round for a volume reduction",
}
# So are these codes, which stand as values.
CODES = {
    "trimmed-by-cut": "trimmed by a volume reduction",
    "cut-allowed": "a volume reduction is allowed",
    "cancelled": "canceled",
}


@dataclass(frozen=True)
class Act:
    at: datetime
    title: str
    round: int | None
    by: str
    facts: list[tuple[str, str]]
    reason: str
    round_name: str = ""  # "Round 3" or "Sealed round".


@dataclass(frozen=True)
class EarlierVersion:
    """What a form said before it was corrected."""

    at: datetime
    by: str
    lines: list[str]


def pauses(auction: Auction, seats: Iterable[Seat]) -> list[Act]:
    """Newest first."""
    return _acts(auction, record.entries(auction, *PAUSES).reverse(), seats)


def interventions(auction: Auction, seats: Iterable[Seat]) -> list[Act]:
    """Every act for which an official gave a reason, newest first."""
    entries = record.entries(auction, *INTERVENTIONS).reverse()
    explained = (entry for entry in entries if entry.content["body"].get("reason") and _by_official(entry))
    return _acts(auction, explained, seats)


def changes(auction: Auction, seats: Iterable[Seat]) -> list[Act]:
    """Every act that set or replaced a value of the set-up, newest first."""
    return _acts(auction, record.entries(auction, *SET_UP_CHANGES).reverse(), seats)


def earlier_rulebooks(auction: Auction) -> list[tuple[datetime, str]]:
    """Each replaced text that the record holds, with the time of its replacement, newest first."""
    entries = record.entries(auction, "rulebook-replaced").reverse()
    return [(entry.at, text) for entry in entries if (text := entry.content["body"].get("earlier_text"))]


def _by_official(entry: RecordEntry) -> bool:
    return entry.chain == AUCTION_CHAIN or entry.content["on_behalf_of"] is not None


def _acts(auction: Auction, entries: Iterable[RecordEntry], seats: Iterable[Seat]) -> list[Act]:
    names = {key: str(seat) for seat in seats for key in (seat.code, str(seat.company_id))}
    opened = record.entries(auction, "round-opened").filter(line__contains='"sealed":true')
    sealed = {entry.content["body"]["round"] for entry in opened}
    acts = []
    for entry in entries:
        body = entry.content["body"]
        concerns = {"bidder": entry.chain} if entry.chain in names else {}
        title = KINDS[entry.kind].title
        facts = list(facts_of(concerns | body, names))
        number = body.get("round")
        name = "Sealed round" if number in sealed else f"Round {number}" if number else ""
        acts.append(Act(entry.at, title, number, entry.content["actor"], facts, body.get("reason", ""), name))
    return acts


def facts_of(body: Mapping[str, Any], names: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """An entry's body as labels and words. `names` gives the bidders by their codes."""
    for key, value in body.items():
        if key in UNSHOWN or value in (None, "", [], {}):
            continue
        if key in BIDDER_KEYS and isinstance(value, str | list):
            value = [names.get(str(each), each) for each in (value if isinstance(value, list) else [value])]
        elif key == "awards" and isinstance(value, list):
            value = [each | {"bidder": names.get(each["bidder"], each["bidder"])} for each in value]
        elif key == "owners":
            groups = (
                [names.get(code, code) for code in value if value[code] == owner] for owner in set(value.values())
            )
            value = sorted(" + ".join(group) for group in groups)
        elif key in PRICE_KEYS and isinstance(value, dict):
            value = {product: money(price) for product, price in value.items()}
        yield LABELS.get(key, _term(key).capitalize()), _in_words(value, key)


def _term(key: str) -> str:
    return CODES.get(key) or TERMS.get(key, key.removesuffix("_seconds").replace("_", " "))


def _in_words(value: Any, key: str = "") -> str:
    if isinstance(value, dict):
        if value.keys() == {"from", "to"}:
            return f"from {_in_words(value['from'], key)} to {_in_words(value['to'], key)}"
        return "; ".join(f"{_term(name)} {_nested(each, name)}" for name, each in value.items()) or "nothing"
    if isinstance(value, list):
        return ", ".join(f"({_in_words(each)})" if isinstance(each, dict) else _in_words(each) for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int) and key.endswith("seconds"):
        return span(value)
    return "nothing" if value in (None, "") else CODES.get(str(value)) or time_or_text(str(value))


def _nested(value: Any, key: str) -> str:
    """In parentheses, or its parts would run on into those of its parent."""
    is_group = isinstance(value, dict) and value and value.keys() != {"from", "to"}
    return f"({_in_words(value)})" if is_group else _in_words(value, key)


def time_or_text(text: str) -> str:
    try:
        moment = datetime.fromisoformat(text)
        return stamp(moment) if moment.tzinfo else text
    except (ValueError, OverflowError):  # Anyone can type a time in the year 1.
        return text


aliases.keep(__name__)
