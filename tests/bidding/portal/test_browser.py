"""What only a browser can show. Set SCREENSHOTS to a folder to keep a picture of each screen."""

import re

import pytest
from playwright.sync_api import expect

from backbone import clock
from harness.services import wait_until
from tests.bidding.portal.support import one_product, second_round
from tests.support.accessibility import assert_accessible
from tests.support.live import Live
from tests.support.world import PASSWORD

pytestmark = pytest.mark.browser

SLOW_CLOCK = """
const Real = Date;
window.Date = class extends Real {
  constructor(...parts) { parts.length ? super(...parts) : super(Real.now() - 10000); }
  static now() { return Real.now() - 10000; }
};
"""
COUNT_ANNOUNCEMENTS = """() => {
  window.spoken = [];
  for (const region of document.querySelectorAll("[aria-live], [role=status], [role=alert]")) {
    const options = { childList: true, characterData: true, subtree: true };
    new MutationObserver(() => spoken.push(region.textContent)).observe(region, options);
  }
}"""


def press(page, label):
    page.get_by_role("button", name=label).click()


def tab_to(page, target):
    for _ in range(40):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("The keyboard never reached it.")


def reach(live, phase):
    """The server's own ticker and jobs act on the moved clock."""
    while (round_ := live.round).phase != phase:
        if round_.due_at:
            live.travel(to=max(round_.due_at, clock.now()))
        state = (round_.id, round_.phase, round_.due_at)
        wait_until(lambda state=state: state != ((now := live.round).id, now.phase, now.due_at), "the next phase")


def test_a_bid_by_keyboard_through_live_changes(server, visit, make_world, travel):
    live = second_round(make_world, travel)
    page = visit(server, live.world.bidder, live.world.url("portal:floor"))
    expect(page.locator("#connection")).to_have_text("Connected")
    assert_accessible(page, "floor")

    tab_to(page, page.get_by_label("Tranches of 17-month"))
    page.keyboard.type("15")
    exit_price = page.get_by_label("Exit price for 17-month")
    expect(exit_price).to_be_visible()
    expect(page.get_by_label("Tranches of 17-month")).to_be_focused()
    # The questions change again while this one is being answered.
    held = []
    page.route("**/questions/", lambda route: held.append(route))
    page.keyboard.press("Tab")
    page.keyboard.type("19")
    tab_to(page, exit_price)
    page.keyboard.type("74,")
    with page.expect_request(lambda request: "74," in (request.post_data or "")):
        page.wait_for_timeout(400)
    held[-1].continue_()
    expect(page.get_by_label("Exit price for 29-month")).to_be_visible()
    page.unroute("**/questions/")
    page.keyboard.type("20")
    page.keyboard.press("Tab")
    page.keyboard.type("$74.50")
    expect(exit_price).to_have_value("74,20")

    colleagues = live.bid("A", 20, 20, 20)
    expect(page.locator("#bid-state")).to_contain_text(colleagues.confirmation)
    expect(page.get_by_label("Exit price for 29-month")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_text("Did you mean 74.20?")).to_be_visible()
    expect(exit_price).to_be_focused()
    assert_accessible(page, "mistake")
    page.keyboard.press("Control+A")
    page.keyboard.type("74.20\n")
    expect(page.get_by_text("This bid gives up 6 tranches of eligibility")).to_be_visible()
    assert_accessible(page, "review")

    live.bid("A", 20, 20, 20)
    expect(page.get_by_role("alert")).to_contain_text("Another bid was confirmed after you opened this review")
    tab_to(page, page.get_by_role("button", name="Review bid"))
    page.keyboard.press("Enter")
    tab_to(page, page.get_by_role("button", name="Confirm bid"))
    page.keyboard.press("Enter")
    expect(page.get_by_text("This bid is confirmed, and stands for round 2")).to_be_visible()
    assert live.round.bids.order_by("order").last().content["withdraw"] == {
        "17-month": {"tranches": 5, "exit_price": "74.20"},
        "29-month": {"tranches": 1, "exit_price": "74.50"},
    }
    assert_accessible(page, "confirmation")

    page.get_by_role("link", name="Back to bidding").press("Enter")
    expect(page.locator("#connection")).to_have_text("Connected")
    page.evaluate(COUNT_ANNOUNCEMENTS)
    timer = page.get_by_role("timer")
    expect(timer).not_to_have_text(timer.inner_text())
    assert page.evaluate("spoken") == []
    live.bid("B", 20, 39, 38, exit_price="74.90")
    reach(live, "reporting")
    expect(page.locator("#report")).to_contain_text("retained at your exit price of $74.20")
    assert page.evaluate("spoken")[-1] == "Round 2: Reporting."
    assert_accessible(page, "report")
    page.get_by_role("link", name="History", exact=True).click()
    assert_accessible(page, "history")


def test_a_slow_clock_a_deaf_socket_and_an_ended_session(server, visit, make_world, travel):
    live = second_round(make_world, travel)
    page = visit(server, live.world.bidder, "/home/")
    page.add_init_script(SLOW_CLOCK)
    passes = {"hints": False, "pulses": True}

    def lossy(socket):
        real = socket.connect_to_server()
        real.on_message(lambda text: passes["pulses" if '"pulse"' in text else "hints"] and socket.send(text))

    page.route_web_socket(re.compile("/ws/"), lossy)
    page.get_by_role("link", name="Bid in round 2").click()
    expect(page.locator("#connection")).to_have_text("Connected")
    most = (live.round.ends_at - clock.now()).total_seconds()
    minutes, seconds = page.get_by_role("timer").inner_text().split(":")
    least = (live.round.ends_at - clock.now()).total_seconds()
    assert least - 3 < 60 * int(minutes) + int(seconds) < most + 3

    lost = live.bid("A", 20, 20, 20)
    expect(page.locator("#bid-state")).to_contain_text(lost.confirmation)
    passes["pulses"] = False
    expect(page.locator("#connection")).to_have_text("Reconnecting; still updating")
    polled = live.bid("A", 20, 20, 20)
    expect(page.locator("#bid-state")).to_contain_text(polled.confirmation)

    live.world.bidder.sessions.all().delete()
    expect(page.locator("#connection")).to_contain_text("Signed out")
    page.get_by_label("Tranches of 17-month").fill("15")
    page.get_by_label("Tranches of 29-month").fill("25")
    press(page, "Review bid")
    page.get_by_label("Email").fill(live.world.bidder.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_label("Password").press("Enter")
    expect(page.get_by_label("Tranches of 29-month")).to_have_value("25")
    press(page, "Review bid")
    page.get_by_role("button", name="Confirm bid").dblclick()
    expect(page.locator("#confirmation")).to_be_visible()
    assert live.round.bids.count() == 3


def test_a_rollback_with_scripts_off(server, visit, make_world, travel):
    live = Live(make_world("firstenergy", eligibility=[40, 50]), travel)
    live.bid("A", 10, 10, 10)
    live.bid("B", 10, 17, 16)
    reach(live, "reporting")
    reach(live, "bidding")
    page = visit(server, live.world.bidder, live.world.url("portal:floor"), java_script_enabled=False)
    expect(page.locator(".statusbar")).to_contain_text("until")
    page.get_by_label("Tranches of 12-month").fill("2")
    press(page, "Review bid")
    expect(page.get_by_text("your reduction can be rolled back at $75.00")).to_be_visible()
    press(page, "Go back and change")
    expect(page.get_by_label("Tranches of 12-month")).to_have_value("2")
    press(page, "Review bid")
    press(page, "Confirm bid")
    expect(page.locator("#bid-state")).to_contain_text("Your bid is confirmed")
    live.bid("B", 10, 17, 16)
    reach(live, "reporting")
    reach(live, "bidding")
    page.get_by_role("link", name="Back to bidding").click()
    expect(page.locator("#report")).to_contain_text("your reduction was rolled back by 5 tranches, at $75.00")
    expect(page.get_by_label("Tranches of 12-month")).to_have_value("7")
    assert_accessible(page, "rollback", audit=False)


def test_a_sealed_round_to_the_close(server, visit, make_world, travel):
    live = one_product(make_world, travel)
    page = visit(server, live.world.bidder, live.world.url("portal:floor"))
    live.bid("A", 4)
    live.bid("B", 4)
    reach(live, "reporting")
    expect(page.locator("#report")).to_contain_text("a sealed round follows")
    reach(live, "bidding")
    page.get_by_label("Tranches at price 1").fill("1")
    page.get_by_label("Price 1 ($/MWh)").fill("74.205")
    page.get_by_label("Tranches at price 2").fill("3")
    page.get_by_label("Price 2 ($/MWh)").fill("7.49")
    press(page, "Review bid")
    expect(page.locator(".review .notice.warn")).to_contain_text(["Check $7.49: it is under half"])
    press(page, "Go back and change")
    page.get_by_label("Price 2 ($/MWh)").fill("$74.90")
    assert_accessible(page, "sealed")
    press(page, "Review bid")
    expect(page.get_by_text("1 tranche at $74.21 (your $74.205, rounded up to the cent)")).to_be_visible()
    expect(page.locator(".review .notice.warn")).to_have_count(0)
    press(page, "Confirm bid")
    expect(page.locator("#confirmation")).to_be_visible()
    reach(live, "over")
    page.get_by_role("link", name="See the result").click()
    expect(page.locator("#result")).to_contain_text("You won 6 tranches")
    assert_accessible(page, "result")
