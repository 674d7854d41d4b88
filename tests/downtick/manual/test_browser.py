import pytest
from playwright.sync_api import expect

from tests.bidding.portal.support import second_round
from tests.support.accessibility import assert_accessible

pytestmark = pytest.mark.browser

TERMS = "() => [...document.querySelectorAll('dfn.term')].map((each) => each.dataset.term)"


def test_terms_are_explained_once_and_help_opens_beside_a_bid(server, visit, make_world, travel):
    world = second_round(make_world, travel).world
    page = visit(server, world.bidder, world.url("portal:floor"))
    page.locator("#overview dfn", has_text="eligibility").click()
    expect(page.locator("#meaning")).to_contain_text("The most tranches that a bidder may bid in a round.")
    assert_accessible(page, "term")
    page.keyboard.press("Escape")
    expect(page.locator("#meaning")).to_be_hidden()

    page.locator("dfn.term[tabindex]").first.focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    expect(page.locator("#meaning")).to_contain_text(page.locator("dfn.term:focus").get_attribute("title"))
    page.get_by_label("Tranches of 17-month").focus()
    expect(page.locator("#meaning")).to_be_hidden()

    # A refresh brings an earlier mention of a term that is already marked.
    terms = page.evaluate(TERMS)
    assert {"tranche", "going price"} <= set(terms) and len(terms) == len(set(terms))
    page.evaluate("""() => {
      document.querySelector("#overview").prepend("The going price fell.");
      document.dispatchEvent(new CustomEvent("downtick:refreshed"));
    }""")
    assert page.evaluate(TERMS) == ["going price", *(term for term in terms if term != "going price")]

    page.get_by_label("Tranches of 17-month").fill("15")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Help", exact=True).click()
    expect(opened.value.locator(":target")).to_have_text("Placing a bid")
    assert_accessible(opened.value, "help")
    expect(page.get_by_label("Tranches of 17-month")).to_have_value("15")
