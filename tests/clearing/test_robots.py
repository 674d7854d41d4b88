import random
from decimal import Decimal as D

import pytest

from clearing import clock
from clearing.checks import check_bid
from clearing.model import Bid, Bidder, Hold, Position, Product, SealedOffer, Setup, Situation, Withdrawal
from clearing.robots import draw_costs, robot_bid, robot_sealed
from clearing.scenario import parse_scenario
from tests.clearing.generate import FORMATS, clock_scenario


@pytest.mark.parametrize("format", FORMATS)
def test_robots_play_to_the_close_and_fill_every_product(format):
    for seed in range(8):
        rng = random.Random(seed)
        products = tuple(Product(name, 10) for name in ("P" if format == "sealed-finish" else "PQR"))
        setup = Setup(format, str(seed), products, tuple(Bidder(name, 7 * len(products)) for name in "ABCDE"))
        prices = {product.id: D(rng.randint(70, 80)) for product in products}
        costs = {bidder.id: draw_costs(rng, prices, bidder.eligibility) for bidder in setup.bidders}
        state = clock.start(setup)
        while state.status == "open":
            assert state.round < 150
            prices = {p: price - D("1.10") if p in state.over_subscribed else price for p, price in prices.items()}
            bidding = [bidder for bidder, position in state.positions.items() if position.eligibility]
            bids = {b: robot_bid(clock.situation(setup, state, prices, b), costs[b]) for b in bidding}
            state = clock.clear_round(setup, state, prices, bids).state
        if state.status == "sealed-round":
            sealed = {
                b: robot_sealed(dropped, state.positions[b].eligibility, state.sealed_ceiling, costs[b])
                for b, dropped in state.dropped.items()
            }
            state = clock.clear_sealed(setup, state, sealed).state
        assert set(state.unfilled.values()) == {0}
        for award in state.awards:
            assert award.price >= costs[award.bidder][award.product][award.tranches - 1]


@pytest.mark.parametrize("format", FORMATS)
def test_a_robot_can_take_over_any_seat_with_any_costs(format):
    rng = random.Random(0)
    for seed in range(60):
        scenario = parse_scenario(clock_scenario(seed, format))
        state = clock.start(scenario.setup)
        for entry in scenario.rounds:
            for bidder in (b for b, position in state.positions.items() if position.eligibility):
                costs = {
                    p: sorted(D(rng.randint(49_850, 50_050)) / 1000 for _ in range(seed % 9)) for p in entry.prices
                }
                faced = clock.situation(scenario.setup, state, entry.prices, bidder)
                assert check_bid(faced, robot_bid(faced, costs)) is None
            state = clock.clear_round(scenario.setup, state, entry.prices, entry.bids, entry.targets).state


def test_a_robot_switches_to_a_profit_and_exits_at_its_cost():
    position = Position(3, holds=(Hold("P", "bid", D(60), 3),))
    prices, previous = {"P": D(55), "Q": D(60)}, {"P": D(60), "Q": D(60)}
    faced = Situation("exit-price", 2, {"P": 5, "Q": 5}, prices, previous, frozenset("P"), position)
    costs = {"P": [D(50), D(56), D(58)], "Q": [D(59), D(61)]}
    assert robot_bid(faced, costs) == Bid({"P": 1, "Q": 1}, {"P": Withdrawal(1, D(58))})


def test_sealed_prices_are_costs_within_the_ceiling():
    offers = robot_sealed(3, 1, D(60), [D(50), D("57.001"), D(61)])
    assert offers == (SealedOffer(1, D("57.01")), SealedOffer(2, D(60)))


def test_costs_rise_within_their_band():
    for seed in range(20):
        costs = draw_costs(random.Random(seed), {"P": D(100)}, 12)["P"]
        assert len(costs) == 12
        assert [D(70), *costs, D(95)] == sorted([D(70), *costs, D(95)])
