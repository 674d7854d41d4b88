"""For the manager and the commission alone."""

from dataclasses import dataclass
from datetime import datetime

from auction import record
from auction.models import Auction, Product
from backbone.errors import DomainError
from documents.record.chain import canonical, digest
from reporting.commission.benchmark.inputs import Inputs, LoadShape
from reporting.commission.benchmark.workings import Working, work_out
from reporting.public.selectors import auction_load


@dataclass(frozen=True)
class Benchmark:
    inputs: Inputs
    text: str  # The inputs exactly as the record has them.
    at: datetime
    by: str
    workings: dict[Product, Working]
    gaps: list[str]  # Why a product that was added or moved afterwards has none.

    @property
    def sha256(self) -> str:
        return digest(self.text)


def benchmark_of(auction: Auction) -> Benchmark | None:
    entry = record.entries(auction, "market-benchmark-set").order_by("number").last()
    if entry is None:
        return None
    inputs, workings, gaps = Inputs.model_validate(entry.content["body"]), {}, []
    for product in auction.products.all():
        try:
            workings[product] = work_out(inputs, product)
        except DomainError as gap:
            gaps.append(gap.sentence)
    return Benchmark(inputs, canonical(entry.content["body"]), entry.at, entry.content["actor"], workings, gaps)


def published_load(auction: Auction) -> LoadShape | None:
    dataset = auction_load(auction)
    return LoadShape.of_summary(dataset.title, dataset.summary["months"]) if dataset else None
