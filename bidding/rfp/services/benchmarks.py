"""The prices that the first window must beat."""

from collections.abc import Mapping
from decimal import Decimal

from django.db import transaction

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction
from auction.services.changes import Effects, reason_entry, tell_bidders
from auction.services.locking import lock
from backbone.errors import DomainError
from backbone.formatting import money
from bidding.rfp import selectors
from bidding.rfp.models import Benchmark


@transaction.atomic
def set_benchmarks(*, actor: Actor, auction: Auction, prices: Mapping[str, Decimal], reason: str = "") -> Effects:
    """`prices` gives each product's benchmark by its code."""
    lock(auction, Auction.Status.SETUP)
    kind, products = selectors.rules_of(auction).benchmark, list(auction.products.all())
    if kind == "none":
        raise DomainError("This rulebook has no benchmark.")
    if set(prices) != {product.code for product in products}:
        raise DomainError("The products have changed. Give a benchmark for each of them.")
    if selectors.benchmarks(auction) == {product.id: prices[product.code] for product in products}:
        return []
    is_published = kind == "published"
    body = {"prices": dict(prices), "published": is_published, **reason_entry(auction, reason)}
    for product in products:
        values = {"price": prices[product.code], "is_published": is_published}
        Benchmark.objects.update_or_create(product=product, defaults=values)
    record.append(auction, "benchmarks-set", body, actor=actor)
    listed = "; ".join(f"{product} {money(prices[product.code])}" for product in products)
    text = f"The first window buys only below the benchmark, per MWh: {listed}."
    if not is_published:
        return [text, "It is secret: only you and the commission see it, and bidders are not told of the change."]
    feeds.tell_all(auction)
    told = tell_bidders(actor=actor, auction=auction, subject="the benchmark", text=text) or [text]
    return [*told, "It is shown with the products, on the public site too."]
