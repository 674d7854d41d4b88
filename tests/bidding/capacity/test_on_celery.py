"""Two jobs share one test, since starting the production stack takes most of its time."""

import pytest
from playwright.sync_api import expect

from bidding.capacity.services import window
from bidding.simulation import study
from tests.bidding.capacity.support import Market, agreed_results, won


@pytest.mark.stack
@pytest.mark.browser
def test_workers_clear_each_year_and_run_a_simulation(stack, visit, make_world):
    market, world = Market(products=2), make_world("aep-ohio")
    market.resource("A", "Unit 1", 300, cost=80)
    market.open()
    for year in market.auction.products.all():
        market.offer("A", ("Unit 1", "300", "120"), product=year)
    window.close_now(actor=market.actor, auction=market.auction)

    console = visit(stack.urls[0], market.manager, market.url("capacity:clear"))
    console.get_by_role("button", name="Clear the offers").click()
    planner = visit(stack.urls[0], world.manager, world.url("simulation:index"))
    planner.get_by_label("Runs for each case").fill("2")
    planner.get_by_role("button", name="Run the simulation").click()

    expect(console.get_by_role("link", name="See the result")).to_be_visible()
    years = agreed_results(market.auction).values()
    assert {(year["price"], won(year)["A/Unit 1"]) for year in years} == {("80.00", "300.0"), ("0.00", "300.0")}
    expect(planner.get_by_role("row", name="Volume at 125%")).to_be_visible()
    simulation = world.auction.simulations.get()
    assert simulation.results == [study.run_case(simulation.plan, case) for case in study.cases()]
