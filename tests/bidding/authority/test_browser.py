import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.bidding.authority.support import Firm, kept_back, publish_sizes
from tests.bidding.portal.support import second_round
from tests.bidding.portal.test_browser import press, reach
from tests.bidding.rfp.support import Rfp
from tests.support.accessibility import assert_accessible

pytestmark = pytest.mark.browser

# As in a background tab, the page's own intervals do not run. Sounds and notifications are noted.
HIDDEN = """
window.setInterval = () => 0;
Object.defineProperty(document, "hidden", { get: () => true });
window.rung = [];
window.Notification = class {
  static permission = "granted";
  static async requestPermission() { return "granted"; }
  constructor(title, { body }) { rung.push(body); }
};
OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => { window.sounded = true; };
"""
PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
SHEET = (
    "Product\tTranches\tCost\tWalk-away\n17-month\t15\t$61.37\t63.19\n17-month\t5\t67.43\t74.41\n"
    "\t\t\t\n29-month\t20\t62.59\t64.83\t\n41-month\t20\t62.71\t65.47\n"
)


def test_a_trader_an_approver_and_a_viewer_through_a_round(server, visit, make_world, travel):
    live = second_round(make_world, travel, bidding_seconds=1800)
    firm, floor = Firm(live.world), live.world.url("portal:floor")
    publish_sizes(live.auction)
    live.bid("B", 38, 39, 38)
    trader, viewer = visit(server, firm.trader, floor), visit(server, firm.viewer, floor)
    approver = visit(server, firm.administrator, live.world.url("authority:limits"))
    approver.get_by_label("Lowest price for 17-month").fill("74.10")
    approver.get_by_label("Approval").select_option("every")
    press(approver, "Save")
    expect(approver.get_by_text("17-month: no price below $74.10.").first).to_be_visible()
    expect(viewer.get_by_text("You are a viewer")).to_be_visible()

    press(trader, "Review bid")
    expect(trader.get_by_text("is below your company’s lowest price of $74.10")).to_be_visible()
    trader.get_by_label("Tranches of 17-month").fill("0")
    trader.get_by_label("Exit price for 17-month").fill("74.20")
    press(trader, "Review bid")
    expect(trader.locator("#worth")).to_contain_text("Whole bid2,100.0")
    assert_accessible(trader, "desk-review", audit=False)
    press(trader, "Confirm bid")
    expect(viewer.locator("#authority")).to_contain_text("the bid for round 2 does not count yet")
    expect(viewer.get_by_role("timer", name="Time left to approve")).to_contain_text(":")
    approver.wait_for_function("() => document.title.includes('A bid awaits approval')")
    assert_accessible(approver, "desk", audit=False)
    approver.get_by_role("link", name="Review and approve it").click()
    assert_accessible(approver, "desk-approval")
    press(approver, "Approve, and bind the company")
    expect(viewer.locator("#bid-state")).to_contain_text("Your bid is confirmed")

    trader.goto(floor)
    firm.limit()
    live.bid("A", 5, 20, 20, exit_price="74.30")
    expect(trader.locator("#authority")).to_contain_text("Your bid was replaced")
    expect(trader.locator("#authority")).to_contain_text("5 at $73.88; 15 withdrawn at $74.30")
    assert_accessible(trader, "desk-replaced", audit=False)
    press(trader, "Dismiss")
    expect(trader.locator("#authority")).to_be_empty()
    reach(live, "reporting")
    expect(viewer.locator("#eligibility")).to_have_text("45")


def test_the_cost_sheet_fills_the_form_is_never_sent_and_goes_at_sign_out(server, visit, make_world, travel):
    live = second_round(make_world, travel, bidding_seconds=1800)
    publish_sizes(live.auction)
    live.auction.products.update(delivery_start=date(2029, 6, 1), delivery_end=date(2030, 5, 31))
    page, sent = visit(server, live.world.bidder, "/"), []
    page.context.on("request", lambda request: sent.append(f"{request.url} {request.headers} {request.post_data}"))
    page.on("websocket", lambda socket: socket.on("framesent", sent.append))
    page.goto(live.world.url("portal:floor"))
    first, last = page.get_by_label("Tranches of 17-month"), page.get_by_label("Tranches of 41-month")
    first.evaluate(PASTE, "19\t20\t21\t22")
    expect(page.locator("#paste-state")).to_contain_text("it has 4 quantities, and the form has 3")
    first.evaluate(PASTE, "19\r\n20\r\n21\r\n")
    expect(last).to_have_value("21")
    expect(page.locator('[data-worth="17-month"]')).to_contain_text("997.5 MW")

    page.get_by_text("Your private cost sheet").click()
    page.locator("#costs").fill("17-month, many, 1, 2")
    expect(page.locator("#costs-state")).to_contain_text("Line 1: give a quantity")
    page.locator("#costs").fill(SHEET)
    page.reload()
    expect(page.locator("#cost-sheet tbody")).to_contain_text("$6.45, walk away")
    expect(page.locator(".chart-wide")).to_contain_text("17-month: walk away at $74.41")
    press(page, "Fill in the form")
    expect(page.get_by_label("Exit price for 17-month")).to_have_value("74.41")
    assert (first.input_value(), last.input_value()) == ("15", "20")
    mwh = 15 * 30 * 8760
    figures = f"{mwh:,} MWh expected · value ${mwh * 73.88:,.0f}"
    expect(page.locator('[data-worth="17-month"]')).to_contain_text(figures)
    expect(page.locator('[data-worth="17-month"]')).to_contain_text(f"margin ${mwh * 12.51:,.0f}")
    with page.expect_download() as saved:
        press(page, "Save as a file")
    assert "17-month,5,67.43,74.41" in saved.value.path().read_text()
    assert_accessible(page, "desk-cost-sheet")
    press(page, "Review bid")
    press(page, "Confirm bid")
    expect(page.locator("#confirmation")).to_be_visible()
    assert "61.37" in page.evaluate("JSON.stringify(localStorage)")
    press(page, "Sign out")
    page.wait_for_function("() => !JSON.stringify(localStorage).includes('61.37')")

    everything = " ".join([*map(str, sent), str(page.context.cookies())])
    assert "74.41" in everything  # The exit price was bid, so the watch does see what is sent.
    assert not [each for each in ("61.37", "63.19", "67.43", "62.59", "64.83", "62.71", "65.47") if each in everything]


def test_the_form_and_the_review_agree_on_what_was_kept_back(server, visit, make_world, travel):
    live = kept_back(make_world, travel)
    publish_sizes(live.auction)
    page = visit(server, live.world.bidder, live.world.url("portal:floor"))
    # As it stands; raising the denied switches; and a bid that leaves room for one retained withdrawal.
    for tranches, beside in [((15, 15, 23), 4), ((15, 16, 22), 4), ((37, 15, 1), 3)]:
        for product, count in zip(live.products, tranches, strict=True):
            page.get_by_label(f"Tranches of {product}").fill(str(count))
        typed = page.locator(".worth.whole").inner_text()
        press(page, "Review bid")
        mw, mwh, value, *_ = page.locator("#worth tr:last-child td").all_inner_texts()
        assert f"with {beside} more held: {mw} MW · {mwh} MWh expected · value ${value}" in typed
        press(page, "Go back and change")
    page.get_by_text("Your private cost sheet").click()
    page.locator("#costs").fill("17-month, 20, 60, 61\n29-month, 20, 60, 61")
    press(page, "Fill in the form")  # Each step of 20 holds the 2 that were kept back.
    assert [page.get_by_label(f"Tranches of {each}").input_value() for each in live.products] == ["18", "18", "0"]


def test_the_alarm_rings_in_a_background_tab(server, visit, travel):
    rfp = Rfp(travel).first_window().open()
    travel(to=rfp.window.closes_at - timedelta(minutes=14))
    page = visit(server, rfp.bidder, "/")
    page.add_init_script(HIDDEN)
    line = {"is_up": True}  # Chromium's own offline mode keeps a core busy while a socket is open.

    def fallible(socket):
        socket.connect_to_server().on_message(lambda text: line["is_up"] and socket.send(text))

    page.route_web_socket(re.compile("/ws/"), fallible)
    page.goto(rfp.url("rfp:enter", number=2))
    page.wait_for_function("() => document.title.includes('no bid is confirmed')")
    assert page.evaluate("rung") == []
    press(page, "Try the alarm")
    page.wait_for_function("() => window.sounded && rung.includes('This is the alarm.')")
    assert "Time is short, and no bid is confirmed." in page.evaluate("rung")

    page.get_by_text("Your private cost sheet").click()
    page.locator("#costs").fill(f"{rfp.code}, 2, 50, 55\n{rfp.code}, 1, 60, 68.11\n{rfp.code}, 1, 70, 73")
    press(page, "Fill in the form")  # The first window's award took the first step.
    expect(page.locator("#cost-sheet tbody td:last-child")).to_have_text(["–", "$8.11", "$3.00"])
    press(page, "Review bid")
    press(page, "Confirm bid")
    expect(page.locator("#connection")).to_have_text("Connected")
    offers = rfp.seats["A"].sealed_bids.get(window__number=2).offers
    assert "Time is short" not in page.title() and [each["price"] for each in offers] == ["68.11", "73.00"]
    line["is_up"] = False
    page.route("**/a/**", lambda route: route.abort())
    rfp.bid("A", (1, "68.00"))
    page.wait_for_function("() => rung.includes('The connection is lost.')", polling=500)
