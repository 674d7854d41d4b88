"""The engine's growth: ten times the input may take at most 15 times the CPU time and memory."""

import random
from decimal import Decimal
from functools import partial
from typing import Any

from benchmarks.measure import growth
from clearing import clock, codec
from clearing.capacity import OFFER_TYPES
from clearing.model import EXIT_PRICE, ROLLBACK, Bidder, Product, Setup
from clearing.replay import replay
from clearing.robots import draw_costs, robot_bid

TARGET = 15


def clock_scenario(format: str, bidders: int) -> dict[str, Any]:
    """Robots bid for three products whose targets grow with the field. They play to the close."""
    rng = random.Random(1)
    products = tuple(Product(name, 2 * bidders) for name in ("12-month", "24-month", "36-month"))
    setup = Setup(format, "benchmark", products, tuple(Bidder(f"bidder-{n}", 12) for n in range(bidders)))
    prices = {product.id: Decimal(80) for product in products}
    costs = {bidder.id: draw_costs(rng, prices, bidder.eligibility) for bidder in setup.bidders}
    state, rounds = clock.start(setup), []
    while state.status == "open":
        prices = {p: price - 4 if p in state.over_subscribed else price for p, price in prices.items()}
        bidding = [bidder for bidder, position in state.positions.items() if position.eligibility]
        bids = {b: robot_bid(clock.situation(setup, state, prices, b), costs[b]) for b in bidding}
        state = clock.clear_round(setup, state, prices, bids).state
        bids_json = {bidder: codec.bid_to_json(bid) for bidder, bid in bids.items()}
        rounds.append({"prices": codec.prices_to_json(prices), "bids": bids_json})
    return {**codec.setup_to_json(setup), "rounds": rounds}


def capacity_scenario(blocks: int) -> dict[str, Any]:
    rng = random.Random(1)

    def block() -> dict[str, str]:
        cost = Decimal(rng.randint(0, 20_000)) / 100
        return {"mw": str(Decimal(rng.randint(1, 500)) / 10), "price": str(cost + 20), "cost": str(cost)}

    offers = [
        {
            "id": f"unit-{n}",
            "seller": f"seller-{n // 4}",
            "type": OFFER_TYPES[n % 4],
            "blocks": [block() for _ in range(10)],
        }
        for n in range(blocks // 10)
    ]
    return {"format": "capacity", "requirement": str(12 * blocks), "net_cone": "160.00", "offers": offers}


def run() -> list[dict[str, Any]]:
    results = []
    for format in (EXIT_PRICE, ROLLBACK):
        small, large = (partial(replay, clock_scenario(format, bidders)) for bidders in (100, 1_000))
        results += growth(f"Replay of {format}, 100 to 1,000 bidders", small, large, TARGET)
    small, large = (partial(replay, capacity_scenario(blocks)) for blocks in (10_000, 100_000))
    return results + growth("Replay of capacity, 10,000 to 100,000 blocks", small, large, TARGET)
