import pytest
from playwright.sync_api import expect

COUNT_CHIMES = "() => { window.chimes = 0; OscillatorNode.prototype.stop = () => { window.chimes += 1 } }"


@pytest.mark.browser
def test_announced_prices_reach_an_open_page_with_a_sound(server, world, visit):
    bidder = visit(server, world.bidder, world.url("auction:messages"))
    expect(bidder.get_by_text("Connected")).to_be_visible()
    bidder.get_by_role("button", name="Turn alerts on").click()
    bidder.evaluate(COUNT_CHIMES)
    bidder.get_by_label("Message to the auction manager").fill("Half a question")

    manager = visit(server, world.manager, world.url("auction:setup"))
    manager.get_by_role("link", name="Announce the round 1 prices").click()
    manager.get_by_label("12-month").fill("$88.25")
    manager.get_by_label("Reason").fill("From the indicative offers")
    manager.get_by_role("button", name="Continue").click()
    expect(manager.get_by_text("Nothing has changed yet")).to_be_visible()
    manager.get_by_role("button", name="Confirm").click()

    expect(bidder.get_by_text("12-month $88.25")).to_be_visible()
    assert bidder.evaluate("chimes") == 1
    expect(bidder.get_by_label("Message to the auction manager")).to_have_value("Half a question")

    manager.get_by_role("link", name="Messages").click()
    expect(manager.get_by_text("Connected")).to_be_visible()
    bidder.get_by_role("button", name="Send privately").click()
    expect(manager.get_by_role("navigation", name="Threads")).to_contain_text("Acorn Power 1 new")
