"""Every entry of the record in words, for the manager and the commission, in a fixed number of queries."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils import timezone

from accounts.models import Company
from auction.kinds import KINDS
from auction.models import Auction
from auction.selectors import acts
from backbone.formatting import stamp
from documents.cells import Column, Row, Sheet
from documents.record.chain import AUCTION_CHAIN


@dataclass(frozen=True)
class Line:
    at: datetime
    hash: str
    content: dict[str, Any]
    log: "Log"

    @property
    def kind(self) -> str:
        return str(self.content["kind"])

    @property
    def title(self) -> str:
        return KINDS[self.kind].title if self.kind in KINDS else self.kind

    @property
    def person(self) -> str:
        return str(self.content["actor"])

    @property
    def step(self) -> int | None:
        """The number of its round or window."""
        body = self.content["body"]
        number = body.get("round") or body.get("window") or self.log.round_numbers.get(body.get("round_id"))
        return number if isinstance(number, int) else None

    @cached_property
    def companies(self) -> list[str]:
        """The ids of the one whose chain holds it, and of the bidders that it names."""
        body = self.content["body"]
        values = [body[key] for key in acts.BIDDER_KEYS if key in body]
        codes = [str(code) for value in values for code in (value if isinstance(value, list) else [value])]
        found = [self.content["chain"], *(self.log.chains.get(code, code) for code in codes)]
        return [each for each in dict.fromkeys(found) if each in self.log.companies]

    @property
    def bidder(self) -> str:
        return ", ".join(self.log.companies[each] for each in self.companies)

    @cached_property
    def details(self) -> str:
        body = {key: value for key, value in self.content["body"].items() if key not in ("bidder", "window")}
        facts = [*acts.facts_of(body, self.log.names), ("Reason", body.get("reason"))]
        return "\n".join(f"{label}: {words}" for label, words in facts if words)

    def has_words(self, words: Iterable[str]) -> bool:
        shown = (stamp(self.at), self.title, self.bidder, self.person, self.content["address"], self.details)
        text = " ".join(shown).casefold()
        return all(word in text for word in words)


class Log:
    """`lines` are oldest first. While a window is sealed they leave out the companies' chains, as the export does."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        rows = list(auction.entries.order_by("at", "id").values_list("chain", "at", "hash", "line"))
        # Asked after the reading, so that a window which opens meanwhile cannot slip a bid in.
        self.is_sealed = auction.procedure.is_sealed(auction)
        rows = [row for row in rows if row[0] == AUCTION_CHAIN or not self.is_sealed]
        self.lines = [Line(at, digest, json.loads(line), self) for _, at, digest, line in rows]
        self.chains = {code: str(company) for code, company in auction.seats.values_list("code", "company_id")}
        ids = {*self.chains.values(), *(row[0] for row in rows)} - {AUCTION_CHAIN}
        self.companies = {str(pk): name for pk, name in Company.objects.filter(pk__in=ids).values_list("pk", "name")}
        self.names: Mapping[str, str] = self.companies | {code: self.companies[c] for code, c in self.chains.items()}
        opened = (line.content["body"] for line in self.lines if line.kind == "round-opened")
        self.round_numbers = {body["round_id"]: body["round"] for body in opened}

    def matching(
        self, *, q: str = "", bidder: str = "", step: str = "", person: str = "", kind: str = ""
    ) -> list[Line]:
        """An entry must meet every filter that is given, and hold every word of `q`."""
        words = q.casefold().split()
        return [
            line
            for line in self.lines
            if kind in ("", line.kind)
            and person in ("", line.person)
            and step in ("", str(line.step))
            and (not bidder or bidder in line.companies)
            and (not words or line.has_words(words))
        ]

    def sheet(self, lines: Iterable[Line]) -> Sheet:
        step = Column(self.auction.procedure.step.capitalize(), grouped=False)
        columns: list[str | Column] = ["Time", "Kind", step, "Bidder", "Person", "Details", "Via", "Address"]
        rows: list[Row] = [
            [
                *(timezone.localtime(line.at), line.title, line.step, line.bidder, line.person, line.details),
                *(line.content[key] for key in ("via", "address", "chain", "number")),
                line.hash,
            ]
            for line in lines
        ]
        return Sheet("Log", [*columns, "Chain", "Number", "Hash"], rows)
