import pytest
from playwright.sync_api import expect

from tests.reporting.public.support import week_of_load
from tests.support.accessibility import assert_accessible


@pytest.mark.browser
def test_a_visitor_gets_data_and_an_answer_on_a_phone_without_scripts(server, visit, world):
    manager = visit(server, world.manager, world.url("public:manage-data"))
    manager.get_by_label("Title").fill("Hourly load")
    manager.get_by_label("File", exact=True).set_input_files(
        {"name": "load.csv", "mimeType": "text/csv", "buffer": week_of_load(without=[(1, 10)])}
    )
    manager.get_by_role("button", name="Upload and check").click()
    manager.get_by_role("button", name="Keep it as a draft").click()
    expect(manager.get_by_text("1 hour missing.")).to_be_visible()
    assert_accessible(manager, "data-room")
    manager.get_by_role("button", name="Publish").click()

    visitor = visit(server, viewport={"width": 390, "height": 800}, java_script_enabled=False)
    for link in ("Test Auction", "Data", "Hourly load"):
        visitor.get_by_role("link", name=link, exact=True).click()
    expect(visitor.get_by_role("img", name="Energy by month")).to_be_visible()
    with visitor.expect_download() as download:
        visitor.get_by_role("link", name="Download CSV").click()
    assert download.value.suggested_filename == "hourly-load.csv"

    visitor.get_by_role("link", name="Questions").click()
    visitor.get_by_label("Your question").fill("Why is an hour missing?")
    visitor.get_by_role("button", name="Send the question").click()
    expect(visitor.get_by_role("status")).to_contain_text("has reached the auction manager")
    manager.get_by_role("link", name="Questions").click()
    manager.get_by_role("link", name="Answer", exact=True).click()
    manager.get_by_label("Answer", exact=True).fill("A meter failed.")
    manager.get_by_role("button", name="Publish").click()
    expect(manager.get_by_role("status")).to_contain_text("The answer is published")
    visitor.reload()
    expect(visitor.get_by_text("A meter failed.")).to_be_visible()
