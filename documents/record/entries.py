"""Reading entries.jsonl: every chain's links, and the heads that tie the companies' chains into the auction's."""

import hashlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from documents.record.chain import AUCTION_CHAIN, GENESIS
from documents.record.container import ENTRIES
from documents.record.problems import Json, RecordError, parse, reading, require

MAX_LINE_BYTES = 20_000_000

CONFIRMATIONS = {"bid-confirmed", "offer-confirmed", "sealed-bid-confirmed"}
TIES = {
    *("auction-opened", "round-closed", "window-opened", "window-closed", "clearing-started"),
    *("auction-closed", "auction-cancelled", "record-exported"),
}
# The kinds that a result depends on, by the chain that may hold them.
COMPANY_KINDS = CONFIRMATIONS | {"cost-agreed", "cost-lapsed", "offer-ruled", "package-accepted", "package-rejected"}
AUCTION_KINDS = TIES | {
    "round-opened",
    "round-published",
    "round-voided",
    "starting-prices-raised",
    "volume-cut",
    "affiliates-set",
    "window-cleared",
    "year-cleared",
}
# These may stand only between the auction's opening and its close.
BIDDING_KINDS = {
    *("round-opened", "round-closed", "round-published", "round-voided"),
    *("window-opened", "window-closed", "window-cleared", "clearing-started", "year-cleared"),
}


@dataclass(frozen=True, slots=True)
class Entry:
    chain: str
    number: int
    kind: str
    at: datetime
    body: Json
    content: Json
    hash: str

    def __str__(self) -> str:
        return f"entry {self.number} ({self.kind}) of {chain_name(self.chain)}"

    def is_within(self, tie: "Entry") -> bool:
        """Whether this had been written when `tie` was."""
        if self.chain == tie.chain:
            return self.number < tie.number
        head = tie.body["heads"].get(self.chain)
        return head is not None and self.number <= head["number"]

    @property
    def millisecond(self) -> datetime:
        """The entry's time, cut short as the times in a body are, for comparing with one."""
        return self.at.replace(microsecond=self.at.microsecond // 1000 * 1000)


class Chains(dict[str, list[Entry]]):
    def of_kind(self, *kinds: str) -> Iterator[Entry]:
        return (entry for chain in self.values() for entry in chain if entry.kind in kinds)

    def single(self, kind: str) -> Entry | None:
        found = [entry for entry in self[AUCTION_CHAIN] if entry.kind == kind]
        require(len(found) < 2, f"the auction's chain has {len(found)} {kind} entries")
        return found[0] if found else None


def chain_name(chain: str) -> str:
    return "the auction's chain" if chain == AUCTION_CHAIN else f"chain {chain}"


def moment(text: str) -> datetime:
    value = datetime.fromisoformat(text)
    if value.tzinfo is None:
        raise ValueError("A time needs its zone.")
    return value


def entry_of(content: Json, line: bytes) -> Entry:
    """Call it under `reading`."""
    chain, number, kind, body = (content[key] for key in ("chain", "number", "kind", "body"))
    if [type(value) for value in (chain, number, kind, body)] != [str, int, str, dict]:
        raise TypeError
    return Entry(chain, number, kind, moment(content["at"]), body, content, hashlib.sha256(line).hexdigest())


def read_chains(content: bytes, auction_id: str) -> Chains:
    chains = Chains()
    for place, text in enumerate(io.BytesIO(content), 1):
        where, line = f"line {place} of {ENTRIES}", text.removesuffix(b"\n")
        require(len(line) <= MAX_LINE_BYTES, f"{where} is longer than the limit of {MAX_LINE_BYTES // 10**6} MB")
        with reading(where):
            entry = entry_of(parse(line, where), line)
            require(entry.content["auction"] == auction_id, f"{where} belongs to another auction")
            _link(entry, chains.setdefault(entry.chain, []))
    return chains


def check_ties(chains: Chains, *, sealed: bool) -> None:
    """A sealed record has the heads but not the chains that they stand for."""
    acts = chains.get(AUCTION_CHAIN, [])
    require(acts and acts[-1].kind == "record-exported", "the auction's chain does not end with this export")
    reached: dict[str, int] = {}
    for tie in (entry for entry in acts if entry.kind in TIES):
        with reading(tie):
            heads = tie.body["heads"]
            numbers = {chain: head["number"] for chain, head in heads.items()}
            for chain, number in reached.items():
                if numbers.get(chain, 0) < number:
                    raise RecordError(f"{tie} has less of {chain_name(chain)} than an earlier entry had")
            for chain in () if sealed else heads:
                _check_head(tie, chain, chains.get(chain, []))
            reached = numbers
    for chain, entries in chains.items():
        require(not sealed or chain == AUCTION_CHAIN, f"the record is marked sealed, but holds {chain_name(chain)}")
        require(chain == AUCTION_CHAIN or entries[-1].is_within(acts[-1]), f"no head covers {entries[-1]}")


def _link(entry: Entry, chain: list[Entry]) -> None:
    if entry.number != len(chain) + 1:
        raise RecordError(f"{entry} stands where entry {len(chain) + 1} should: one is missing or out of order")
    if entry.content["previous"] != (chain[-1].hash if chain else GENESIS):
        raise RecordError(f"{entry} does not carry the hash of the entry before it: one of the two was changed")
    if entry.kind in (COMPANY_KINDS if entry.chain == AUCTION_CHAIN else AUCTION_KINDS):
        raise RecordError(f"{entry} does not belong in that chain")
    chain.append(entry)


def _check_head(tie: Entry, chain: str, entries: list[Entry]) -> None:
    head = tie.body["heads"][chain]
    if not 1 <= head["number"] <= len(entries):
        raise RecordError(f"{tie} ties in entry {head['number']} of {chain_name(chain)}, which is missing")
    if (tied := entries[head["number"] - 1]).hash != head["hash"]:
        raise RecordError(f"{tie} has another hash for {tied}: that chain was rewritten")
