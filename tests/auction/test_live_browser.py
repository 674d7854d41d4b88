"""What the scripts do when the server is slow or in trouble."""

import re

import pytest
from playwright.sync_api import expect

from auction.services.messaging import send_message
from bidding.services import timing
from harness.services import wait_until
from tests.bidding.portal.support import second_round
from tests.support.accessibility import assert_accessible
from tests.support.world import signed_in

pytestmark = pytest.mark.browser


def pass_time(page, seconds):
    """The page's timers run on a clock of the test's, and its requests in real time."""
    for _ in range(round(seconds * 2)):
        page.clock.run_for(500)
        page.wait_for_timeout(10)


def test_a_page_asks_one_thing_at_a_time_backs_off_and_recovers(server, visit, make_world, travel):
    live = second_round(make_world, travel)
    page, held, sockets = visit(server, live.world.bidder, "/home/"), [], []
    page.clock.install()
    page.route_web_socket(re.compile("/ws/"), lambda socket: sockets.append(socket))  # It opens, and never answers.
    page.route(re.compile(r"refresh|pulse"), lambda route: held.append(route))
    page.goto(live.world.url("portal:floor"))
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 1"))
    send_message(actor=live.world.actor, auction=live.auction, body="Good morning")
    for version in range(100, 105):
        pass_time(page, 1)
        sockets[0].send(f'{{"audience": "all", "version": {version}}}')
    assert (len(held), len(sockets)) == (1, 1)
    expect(page.locator("#connection")).to_have_text("Reconnecting; still updating")

    def shed_and_wait(retry_after, least, most):
        count = len(held)
        held[-1].fulfill(status=503, headers={"Retry-After": str(retry_after)})
        expect(page.locator("#connection")).to_contain_text("Downtick is busy")
        page.wait_for_timeout(100)
        pass_time(page, least - 0.5)
        assert len(held) == count
        pass_time(page, most - least + 1)
        wait_until(lambda: page.wait_for_timeout(10) or len(held) == count + 1, "the next try")

    shed_and_wait(retry_after=3, least=3, most=4.5)
    shed_and_wait(retry_after=1, least=2, most=3)
    shed_and_wait(retry_after=1, least=4, most=6)
    assert {route.request.headers["x-downtick-refresh"] for route in held} == {"1"} and len(sockets) == 1
    held[-1].continue_()
    expect(page.locator("#recent-messages")).to_contain_text("Good morning")
    expect(page.locator("#connection")).to_have_text("Reconnecting; still updating")


def test_the_console_asks_unprompted_and_says_when_the_database_is_silent(server, visit, make_world, travel):
    live = second_round(make_world, travel)
    page = visit(server, live.world.manager, live.world.url("console:console"))
    notice = page.get_by_text("The database does not answer.")
    expect(page.locator("#connection")).to_have_text("Connected")
    expect(notice).to_be_hidden()
    trouble = {"Retry-After": "2", "X-Downtick-Trouble": "database"}
    page.route("**/console/", lambda route: route.fulfill(status=503, headers=trouble))
    expect(notice).to_be_visible()
    assert_accessible(page, "database-trouble")
    page.unroute("**/console/")
    expect(notice).to_be_hidden()
    expect(page.locator("#connection")).to_have_text("Connected")


def test_history_gains_a_round_and_keeps_what_is_open(server, visit, make_world, travel):
    live = second_round(make_world, travel)
    page = visit(server, live.world.bidder, live.world.url("portal:history"))
    for name in ("Round 1", "Round 2"):
        page.locator("summary", has_text=name).click()
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 39, 38)
    for _ in range(3):
        wait_until(lambda: live.round.due_at, "the calculation")
        timing.skip_ahead(actor=live.world.actor, auction=live.auction)
    expect(page.locator("#history-rows th")).to_have_text(["3", "2", "1"])
    expect(page.locator("#history-reports details[open] summary")).to_have_text(
        ["Round 2: 1 confirmed bid", "Round 1: 1 confirmed bid"]
    )
    assert_accessible(page, "history-appended", audit=False)


def test_a_page_takes_in_nothing_of_whoever_signs_in_beside_it(server, visit, make_world, travel):
    live = second_round(make_world, travel)
    page = visit(server, live.world.bidder, live.world.url("auction:messages"))
    expect(page.locator("#connection")).to_have_text("Connected")
    session = signed_in(live.world.manager).cookies["sessionid"].value
    page.context.add_cookies([{"name": "sessionid", "value": session, "url": server}])
    send_message(actor=live.world.actor, auction=live.auction, body="Good morning")
    expect(page.locator("#connection")).to_contain_text("Signed out")
    expect(page.locator("#tabs")).not_to_contain_text("Console")
