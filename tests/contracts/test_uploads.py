"""The preview, through market data. The data room and offers use the same one."""

from datetime import date
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from playwright.sync_api import expect

from auction.uploads import services
from auction.uploads.models import Upload
from backbone import jobs
from backbone.child_process import ChildFailed, run_in_child
from tests.contracts.support import JUNE, JUNE_AMOUNT, at, load_file
from tests.documents.files import data_miner
from tests.support.accessibility import assert_accessible
from tests.support.uploads import answer, send
from tests.support.world import signed_in

ZONES = (Path(__file__).parents[1] / "documents/load_files/zone-named-pjmw.csv").read_bytes()


@pytest.fixture
def utility(deal):
    return signed_in(deal.world.utility)


def test_a_column_is_chosen_without_a_second_upload_and_then_remembered(deal, utility):
    url = deal.world.url("contracts:load")
    asked = send(utility, url, ZONES)
    assert "could each be the load" in asked.text and "Store the load" not in asked.text
    shown = answer(utility, asked, "choose", column_mw="DAYTON")
    assert "140,950.8" in shown.text and "The average day" in shown.text and "replaces nothing" in shown.text
    assert not deal.auction.load_versions.exists()

    answer(utility, shown, "accept")
    assert str(deal.auction.load_versions.get().mwh) == "140950.800"
    body = deal.auction.entries.get(kind="load-uploaded").content["body"]
    assert (body["file"], body["choices"]["columns"]["mw"], body["choices"]["edge"]) == (
        "table.csv",
        "DAYTON",
        "ending",
    )
    assert "already been accepted" in answer(utility, shown, "accept").text

    again = send(utility, url, ZONES)
    assert "remembered" in again.text and "July 2024 has 140,950.8 MWh on file" in again.text
    assert "far from" not in again.text
    other = answer(utility, again, "accept", column_mw="PJMW")
    assert "far from the 1,957.6 MW of the load on file" in other.text
    assert deal.auction.load_versions.count() == 1
    assert "changed after it was shown" in answer(utility, again, "accept").text
    assert "could each be the load" in answer(utility, other, "reset").text


def test_zone_edge_and_unit_can_be_changed(deal, utility):
    shown = send(utility, deal.world.url("contracts:load"), b"datetime,load\n2031-06-02 16:00,4500000")
    assert "Is the file in kW" in shown.text
    answer(utility, answer(utility, shown, "choose", unit="kW", zone="UTC", edge="beginning"), "accept")
    assert deal.auction.load_versions.get().hours == {at(2031, 6, 2, 12): 4500}


def test_a_refusal_is_resolved_by_choosing_what_the_reader_had_assumed(deal, utility):
    night = "".join(f"2031-11-02 0{hour}:00,100\n" for hour in (1, 1, 2, 3))
    asked = send(utility, deal.world.url("contracts:load"), f"Datetime,MW\n{night}".encode())
    assert "whether a time begins or ends its hour" in asked.text
    assert answer(utility, asked, "choose", edge="ending").context["load"]["hours"] == 4


def test_a_large_file_is_read_by_another_process(deal, utility, monkeypatch):
    monkeypatch.setattr(services, "QUICK_CELLS", 100)
    waiting = send(utility, deal.world.url("contracts:load"), load_file(JUNE, mw=100))
    assert "<progress" in waiting.text and waiting["Refresh"]
    jobs.run_waiting()
    upload = Upload.objects.get()
    assert upload.percent == 80 and "72,000.0" in utility.get(upload.url).text


def test_a_child_that_dies_is_noticed():
    with pytest.raises(ChildFailed):
        run_in_child(int, "many")


def test_an_upload_is_deleted_when_discarded_or_left_for_a_day(deal, utility, travel):
    url = deal.world.url("contracts:load")
    answer(utility, send(utility, url, load_file(JUNE)), "discard")
    assert not Upload.objects.exists()
    upload = send(utility, url, load_file(JUNE)).context["upload"]
    travel(days=2)
    services.forget_old()
    assert not Upload.objects.exists()
    assert not default_storage.exists(upload.file.name) and not default_storage.exists(upload.result.name)


@pytest.mark.browser
def test_a_data_miner_file_goes_through_the_preview_into_a_statement(server, visit, deal, travel):
    travel(to=at(2031, 7, 1, 10))
    areas = {("ATSI", "OE"): 900, ("ATSI", "PAPWR"): 100, ("DAY", "DAY"): 333, ("RTO", "RTO"): 1333}
    content = data_miner(date(2031, 6, 1), 720, areas)
    page = visit(server, deal.world.utility, deal.world.url("contracts:load"))
    page.get_by_label("File").set_input_files({"name": "metered.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_role("button", name="Upload and check").click()
    expect(page.get_by_role("alert")).to_contain_text("this column holds “OE”, “PAPWR”", timeout=60_000)
    assert_accessible(page, "upload-asks", audit=False)
    page.get_by_label("Rows by zone").select_option(label="Only ATSI")
    page.get_by_label("Rows by load_area").select_option(label="Add them up")
    page.get_by_role("button", name="Read it again").click()
    expect(page.get_by_text("720,000.0")).to_be_visible(timeout=60_000)
    expect(page.get_by_role("img", name="The average day")).to_be_visible()
    assert_accessible(page, "upload-preview")
    page.get_by_role("button", name="Store the load").click()
    for link in ("Billing", "Bill June 2031"):
        page.get_by_role("link", name=link, exact=True).last.click()
    page.get_by_role("button", name="Issue statements").click()
    expect(page.locator(".notice.good")).to_be_visible()
    assert deal.agreement().statements.get().figure.value == JUNE_AMOUNT  # As for any flat 1,000 MW.


def test_closing_prices_before_the_expected_load_do_not_blame_the_file(deal, utility):
    page = send(utility, deal.world.url("contracts:initial-forwards"), b"Month,On-peak,Off-peak\n2031-06,50,40\n")
    assert "Enter the expected load first" in page.text and "cannot be used" not in page.text
