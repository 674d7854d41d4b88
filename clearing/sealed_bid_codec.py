"""RFP values as JSON and back, without loss. The readers trust their input: `scenario.py` checks files."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from clearing.codec import Json, award_from_json, award_to_json, optional_decimal, optional_text
from clearing.model import SEALED_BID
from clearing.sealed_bid import RankedOffer, RfpOffer, RfpScenario, RfpSetup, RfpState
from clearing.words import decimal_text


def setup_to_json(setup: RfpSetup) -> Json:
    """A scenario file without its `windows`. It holds the seed and the benchmarks."""
    products: list[Json] = []
    for product in setup.products:
        products.append({"id": product.id, "target": product.target})
        if product.benchmark is not None:
            products[-1]["benchmark"] = decimal_text(product.benchmark)
    return {
        "format": SEALED_BID,
        "seed": setup.seed,
        "pricing": setup.pricing,
        "supplemental": setup.supplemental,
        "products": products,
        "bidders": [asdict(bidder) for bidder in setup.bidders],
    }


def scenario_to_json(scenario: RfpScenario) -> Json:
    windows = [{"bids": {bidder: offers_to_json(bids[bidder]) for bidder in bids}} for bids in scenario.windows]
    return {**setup_to_json(scenario.setup), "windows": windows}


def offers_to_json(offers: Iterable[RfpOffer]) -> list[Json]:
    """One bidder's bid."""
    return [{**asdict(offer), "price": decimal_text(offer.price)} for offer in offers]


def offers_from_json(data: Iterable[Mapping[str, Any]]) -> tuple[RfpOffer, ...]:
    return tuple(RfpOffer(entry["product"], entry["tranches"], Decimal(entry["price"])) for entry in data)


def ranked_to_json(offer: RankedOffer) -> Json:
    return {**asdict(offer), "price": decimal_text(offer.price), "paid": optional_text(offer.paid)}


def ranked_from_json(data: Mapping[str, Any]) -> RankedOffer:
    fields = {**data, "price": Decimal(data["price"]), "paid": optional_decimal(data["paid"])}
    return RankedOffer(**fields)


def state_to_json(state: RfpState) -> Json:
    """`products` keeps the order, which a database's JSON objects lose."""
    return {
        "window": state.window,
        "status": state.status,
        "products": list(state.unfilled),
        "unfilled": dict(state.unfilled),
        "eligibility": dict(state.eligibility),
        "awards": [award_to_json(award) for award in state.awards],
    }


def state_from_json(data: Mapping[str, Any]) -> RfpState:
    unfilled = {product: data["unfilled"][product] for product in data["products"]}
    awards = tuple(award_from_json(award) for award in data["awards"])
    return RfpState(data["window"], data["status"], unfilled, dict(data["eligibility"]), awards)


def result_to_json(state: RfpState) -> Json:
    """The result as a replay prints it."""
    if state.status != "closed":
        return {"status": state.status}
    awards = [award_to_json(award) for award in state.awards]
    return {"status": state.status, "awards": awards, "unfilled": dict(state.unfilled)}
