from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.reporting.commission.support import PRICE, closed, pdf_text
from tests.support.accessibility import assert_accessible

SECRETS = ("Acorn Power", "Bramble Energy", PRICE)


@pytest.mark.browser
def test_from_the_close_to_the_public_result_nothing_shows_early(server, visit, travel):
    world = closed("aep-ohio", travel)
    public = visit(server, None, world.url("public:results"), viewport={"width": 390, "height": 800})

    def nothing_is_public():
        for path in ("/", world.url("public:auction"), world.url("public:results")):
            page = public.request.get(path).text()
            assert "Test Auction" in page
            assert not [word for word in SECRETS if word in page]
        assert public.request.get(world.url("commission:public-report")).status == 404

    nothing_is_public()
    manager = visit(server, world.manager, world.url("commission:send-report"))
    manager.get_by_label("The rules were followed").check()
    manager.get_by_label("The bidding was competitive").check()
    manager.get_by_role("button", name="Send the report").click()
    expect(manager.get_by_text("The report has gone to the commission.")).to_be_visible()
    utility = visit(server, world.utility, world.url("commission:utility"))
    assert "Acorn" not in utility.content()
    nothing_is_public()

    chair = visit(server, world.decider, world.url("commission:review"))
    expect(chair.get_by_text("2 of 3 registered bidders")).to_be_visible()
    assert_accessible(chair, "review")
    chair.get_by_role("link", name="Decide").click()
    chair.get_by_label("Accept the result").check()
    chair.get_by_label("Grounds").fill("Order 27-1")
    chair.get_by_label("I understand").check()
    chair.get_by_role("button", name="Record the decision").click()
    utility.get_by_role("link", name="Notice of result").click()
    expect(utility.get_by_text(world.bidder.email)).to_be_visible()
    nothing_is_public()

    chair.get_by_role("link", name="Release the result").click()
    chair.get_by_label("I understand").check()
    chair.get_by_role("button", name="Release the result").click()
    expect(chair.get_by_role("link", name="See the public result")).to_be_visible()
    public.reload()
    assert all(word in public.content() for word in SECRETS)
    assert "Supplier C" not in public.content()
    with public.expect_download() as download:
        public.get_by_role("link", name="Download the public report").click()
    assert "Acorn Power" in pdf_text(Path(download.value.path()).read_bytes())
