"""A clock auction as a scenario file, and its stored result in replay's format. Void rounds are left out."""

from typing import Any

from auction.models import Auction
from bidding import state
from clearing import codec


def scenario(auction: Auction) -> dict[str, Any]:
    """It holds the seed, so there is none before the close."""
    if auction.status != Auction.Status.CLOSED:
        raise ValueError("Only a closed auction is exported.")
    data: dict[str, Any] = codec.setup_to_json(state.setup_of(auction)) | {"rounds": []}
    for round_ in state.published_rounds(auction):
        bids = dict(sorted(state.counting_bids(round_).items()))
        if round_.is_sealed:
            data["sealed"] = bids
        else:
            cut = {"targets": round_.cut} if round_.cut else {}
            data["rounds"].append({"prices": codec.prices_to_json(round_.prices), "bids": bids, **cut})
    return data


def result(auction: Auction) -> dict[str, Any]:
    """Read from the standings and the awards. Nothing is calculated again."""
    rounds = state.published_rounds(auction).filter(is_sealed=False)
    awards = sorted(auction.awards.values_list("product__position", "seat__code", "price", "tranches", "product__code"))
    return {
        "status": auction.status,
        "rounds": [codec.round_to_json(state.state_after(round_.id)) for round_ in rounds],
        "awards": [
            {"product": product, "bidder": bidder, "price": f"{price:.2f}", "tranches": tranches}
            for _, bidder, price, tranches, product in awards
        ],
        "unfilled": {product.code: int(product.unfilled or 0) for product in auction.products.all()},
    }
