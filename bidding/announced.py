"""What every bidder knows of the prices before round 1."""

from decimal import Decimal

from auction.models import Auction


def opening_prices(auction: Auction) -> dict[str, Decimal]:
    """Round 1's prices once they are announced, and until then the most that they can be. Some may not be set yet."""
    column = "starting_price" if auction.prices_announced_at else "max_starting_price"
    return {code: price for code, price in auction.products.values_list("code", column) if price}
