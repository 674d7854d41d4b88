from django import template

from auction.access import Viewer
from auction.models import Auction, Product
from backbone.formatting import money
from bidding.rfp import selectors

register = template.Library()


@register.simple_tag
def benchmark(auction: Auction, product: Product, viewer: Viewer | None = None) -> str:
    """For the tables of products, whose pages belong to other apps. Without a viewer, what the public may know."""
    kind = selectors.rules_of(auction).benchmark
    if price := selectors.shown_benchmarks(auction, viewer).get(product.id):
        return money(price) + " (secret)" * (kind == "secret")
    return {"published": "To be announced", "secret": "Not disclosed", "none": "None"}[kind]
