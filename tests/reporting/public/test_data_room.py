import io
from datetime import UTC, datetime
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from backbone import jobs
from documents.peak_hours import HOUR
from documents.tables import Hour, HourlyLoad, read_hourly_load, summaries
from documents.workbook import write_csv
from reporting.public.models import Dataset
from tests.reporting.public.support import published_table, text_of, upload, week_of_load
from tests.support.uploads import answer
from tests.support.world import signed_in


def send(world, content, kind="auction-load", keep=True, **fields):
    fields = {"title": "Load", "kind": kind, "file": upload("table.csv", content), **fields}
    manager = signed_in(world.manager)
    preview = manager.post(world.url("public:manage-data"), fields, follow=True)
    return answer(manager, preview, "accept") if keep and preview.context["is_read"] else preview


def fetch(client, world, dataset, name):
    return client.get(world.url("public:dataset-file", posting_id=dataset.id, name=name))


def test_load_is_checked_then_published_with_its_gap(world, client):
    world.auction.products.update(tranche_percent=10)
    assert "2025-07-01 09:00 EDT to 2025-07-01 10:00 EDT" in text_of(send(world, week_of_load(without=[(1, 10)])))
    draft = Dataset.objects.get()
    url = world.url("public:dataset", posting_id=draft.id)
    assert client.get(url).status_code == fetch(client, world, draft, "table.csv").status_code == 404

    signed_in(world.manager).post(world.url("public:manage-dataset", posting_id=draft.id), {"do": "publish"})
    page = text_of(client.get(url))
    assert "16,850 <small>MWh" in page
    assert "250.0 <small>MW" in page
    assert "Hour ending Jul 2, 2025, 17:00 EDT" in page
    assert "One tranche (10%)</dt><dd>25.0 <small>MW at the peak" in page
    assert "10.1 MW on average, 1,685 MWh" in page
    assert "1 hour missing" in page
    assert "25.0 MW" in text_of(client.get(world.url("public:auction")))
    # July has three working days of 16 hours, less the gap, plus the peak's extra 150.
    assert fetch(client, world, draft, "months.csv").content.decode().splitlines()[1:] == [
        "2025-06,1600,800,2400,100,696",
        "2025-07,4850,9600,14450,250,601",
    ]
    assert b"2025-07-01,10,EDT,on-peak,\r\n" in fetch(client, world, draft, "table.csv").content


@settings(max_examples=40)
@given(
    st.sampled_from([datetime(2025, 3, 9, 2, tzinfo=UTC), datetime(2025, 11, 2, 2, tzinfo=UTC)]),
    st.dictionaries(st.integers(1, 30), st.integers(0, 999_999)),
)
def test_a_download_reads_back_as_the_same_hours_when_the_clocks_change(start, tenths):
    hours = tuple(Hour(start + at * HOUR, Decimal(mw) / 10) for at, mw in sorted({0: 1, **tenths}.items()))
    download = write_csv(summaries.hours_as_table(HourlyLoad(hours)).as_sheet("Load"))
    assert read_hourly_load(download).hours == hours


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (week_of_load() + b"\n2025-06-30,1,100", "Row 170, column Date: This repeats row 2"),
        (b"%PDF-1.7", "This is a PDF"),
    ],
    ids=["duplicate", "not a table"],
)
def test_a_faulty_file_is_refused_with_its_cause(world, content, cause):
    response = send(world, content, description="Typed with care")
    assert cause in " ".join(response.context["problems"])
    assert "Typed with care" in text_of(response)
    assert not Dataset.objects.exists()


def test_the_preview_compares_a_table_with_the_one_that_it_replaces(world):
    old = published_table(world, week_of_load())
    page = text_of(send(world, b"Datetime,MW\n2025-07-01 01:00,900", keep=False, title=old.title))
    assert "it replaces the table of this title" in page and "The file averages 900.0 MW, far from" in page
    assert Dataset.objects.count() == 1


def test_doubtful_dates_can_be_settled_on_the_form(world):
    content = b"Day,Customers\n01/02/2025,5\n01/03/2025,6"
    assert "month or the day first" in text_of(send(world, content, kind="table"))
    assert "2025-03-01" in text_of(send(world, content, kind="table", date_order="dmy"))


def test_dates_saved_as_day_numbers_are_pointed_out(world):
    assert "day numbers" in text_of(send(world, b"Date,Customers\n46053,41000\n46081,42000", kind="table"))
    assert "day numbers" not in text_of(send(world, b"Date,Customers\n2026-01-31,41000", kind="table"))


def test_any_table_stays_text_in_pages_and_downloads(world, client):
    dataset = published_table(world, b"Supplier;Customers\n=SUM(A1);5\n<b>;7\nNone yet;", Dataset.Kind.TABLE)
    page = client.get(world.url("public:dataset", posting_id=dataset.id)).content.decode()
    assert "<b>" not in page
    assert "<td>&lt;b&gt;</td>" in page
    assert "1 empty cell" in page
    assert '<figure class="chart">' in page
    assert b"'=SUM(A1),5" in fetch(client, world, dataset, "table.csv").content
    assert fetch(client, world, dataset, "table.xlsx").status_code == 404
    jobs.run_waiting()
    cell = openpyxl.load_workbook(io.BytesIO(fetch(client, world, dataset, "table.xlsx").content)).active["A2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("other-load", b"Datetime,MW\n2025-01-01 01:00,0"),
        ("table", b"Name\nOnly words"),
        ("table", b"Year,Share\n2023,\n2024,-0.5"),
        ("table", b"Month,Share,Same\n2025-02-01,1,0\n2025-01-01,2,0"),
    ],
)
def test_the_smallest_tables_have_a_page(world, client, kind, content):
    page = text_of(client.get(world.url("public:dataset", posting_id=published_table(world, content, kind).id)))
    assert "Download CSV" in page
    assert "One tranche" not in page


def test_an_update_replaces_the_table_of_its_title(world, client):
    old = published_table(world, week_of_load(without=[(1, 10)]))
    new = published_table(world, week_of_load(), title="LOAD")
    page = text_of(client.get(world.url("public:data")))
    assert str(new.id) in page
    assert str(old.id) not in page
    assert fetch(client, world, old, "table.csv").status_code == 404
