from decimal import Decimal

import pytest
from django.utils.html import strip_tags
from playwright.sync_api import expect

from auction.models import Auction
from backbone import jobs
from bidding.simulation import tasks
from tests.support.accessibility import assert_accessible
from tests.support.world import signed_in

TYPED = {
    "bidders": "5",
    "supply_percent": "200",
    "least_cost_percent": "70",
    "most_cost_percent": "95",
    "average_load_mw": "1,500",
    "price": "",
    "decrement": "50%, 200%",
    "volume": "100",
    "table_b": "table = [\r\n{ from_round = 1, from_excess = 0, percent = 2.5 }]",
    "runs": "2",
    "seed": "1",
}


def test_a_simulation_runs_as_jobs_and_shows_progress_then_charts(make_world):
    world = make_world("aep-ohio")
    client, url = signed_in(world.manager), world.url("simulation:index")
    assert "cannot be below" in client.post(url, TYPED | {"most_cost_percent": "60"}).text
    assert "Line 2" in client.post(url, TYPED | {"table_b": TYPED["table_b"].replace("2.5", "25")}).text
    started = client.post(url, TYPED, follow=True)
    assert "0 of 8 auctions played" in started.text and "not forecasts" in started.text
    assert "still running" in client.post(url, TYPED).text

    simulation = world.auction.simulations.get()
    tasks.run_case(simulation_id=str(simulation.id), index=0)  # Its job then delivers the same case again.
    jobs.run_waiting()
    simulation.refresh_from_db()
    names = [each["name"] for each in simulation.results]
    assert names == ["As it is", "Decrements at 50%", "Decrements at 200%", "Table B"]
    again = client.get(url).context["form"]
    assert again["decrement"].value() == "50, 200" and "percent = 2.5 }" in again["table_b"].value()
    page = client.get(world.url("simulation:result", simulation_id=simulation.id)).text
    assert "<svg" in page and "<progress" not in page


def test_runs_are_named_by_their_settings_give_dollars_and_stay_readable_after_the_opening(make_world):
    world = make_world("aep-ohio")
    world.auction.products.update(starting_price=Decimal("60.00"), target=20)
    client, url = signed_in(world.manager), world.url("simulation:index")
    assert "90% is $54.00. 100% is $60.00. 110% is $66.00." in client.get(url).text
    typed = TYPED | {"price": "90", "decrement": "", "volume": "75", "table_b": "", "runs": "1"}
    result = client.post(url, typed).url
    jobs.run_waiting()
    Auction.objects.filter(pk=world.auction.pk).update(status=Auction.Status.LIVE)

    listing = client.get(url).text
    assert f'href="{url}"' in listing and "Run the simulation" not in listing
    assert f'<a href="{result}">5 bidders, 200% of the target, costs of 70% to 95%</a>' in listing
    assert "From $60.00, 20 tranches; starting prices at 90%; volume at 75%; 1,500 MW; 1 run, seed 1." in listing
    page = strip_tags(client.get(result).text)
    assert "Starting prices at 90% $54.00" in page and "Volume at 75% 15 tranches" in page
    assert "only before the auction opens" in client.post(url, typed).text
    assert world.auction.simulations.count() == 1


@pytest.mark.browser
def test_the_progress_bar_gives_way_to_the_charts_without_a_reload(server, visit, make_world):
    world = make_world("aep-ohio")
    page = visit(server, world.manager, world.url("simulation:index"))
    page.get_by_label("Runs for each case").fill("2")
    page.get_by_text("Decrement tables of another shape").click()
    page.get_by_label("Table A").fill(TYPED["table_b"])
    assert_accessible(page, "simulation-form")
    page.get_by_role("button", name="Run the simulation").click()
    expect(page.get_by_role("row", name="Volume at 125%")).to_be_visible()
    assert_accessible(page, "simulation")
