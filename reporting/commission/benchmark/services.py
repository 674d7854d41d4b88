from django.db import transaction

from accounts.actors import SYSTEM, Actor
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from backbone.errors import DomainError
from reporting.commission.benchmark.inputs import Inputs
from reporting.commission.benchmark.selectors import benchmark_of
from reporting.commission.benchmark.workings import work_out


@transaction.atomic
def set_market_benchmark(*, actor: Actor, auction: Auction, inputs: Inputs) -> None:
    """It replaces any earlier one, which stays on the record. Nobody is told."""
    lock(auction, Auction.Status.SETUP)
    if auction.commodity.is_energy and inputs.load is None:
        raise DomainError("Choose a file of hourly load, or publish the load in the data room.", field="load")
    for product in auction.products.all():
        work_out(inputs, product)
    standing = benchmark_of(auction)
    if standing is None or standing.inputs != inputs:
        record.append(auction, "market-benchmark-set", inputs.model_dump(mode="json"), actor=actor)


def fix_market_benchmark(auction: Auction) -> None:
    """At the opening, under the auction's lock."""
    if benchmark := benchmark_of(auction):
        prices = {product.code: working.price for product, working in benchmark.workings.items()}
        body = {"sha256": benchmark.sha256, "prices": prices}
        record.append(auction, "market-benchmark-fixed", body, actor=SYSTEM)
