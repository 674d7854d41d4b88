import io

import pytest
from openpyxl import Workbook

from documents.tables import TableError, read_earlier_results

HEADER = "Auction date;Delivery start;Delivery end;Tranches won;Clearing price ($/MWh);Tranche size (%)\n"


@pytest.mark.parametrize(
    "row",
    [
        "2025-03-04;2025-06-01;2026-05-31;17;72.50;0.87",
        "4.3.2025;1.6.2025;31.5.2026;17;72,50;0,87",
        "3/4/2025;6/1/2025;5/31/2026;17;$72.50;0.87%",
        "March 4, 2025;June 2025;May 2026;17;72.5;0.87",
    ],
)
def test_a_result_is_read_however_it_is_written(row):
    [result] = read_earlier_results((HEADER + row).encode()).as_json()["results"]
    assert list(result.values()) == ["2025-03-04", "2025-06-01", "2026-05-31", 17, "72.50", "0.87", ""]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("3/4/2025;June 2025;May 2026;17;72.50;1", "month or the day first"),
        ("2025-03-04;2026-06-01;2026-05-31;17;72.50;1", "cannot end before it starts"),
        ("2025-07-04;2025-06-01;2026-05-31;17;72.50;1", "cannot start before the auction"),
        ("2025-03-04;2025-06-01;2026-05-31;17.5;72.50;1", "Tranches won"),
        ("2025-03-04;2025-06-01;2026-05-31;17;0;1", "above zero"),
        ("2025-03-04;2025-06-01;2026-05-31;17;72.50;0.01", "could be 0.01% or 1%"),
    ],
)
def test_a_doubtful_result_is_refused(row, cause):
    with pytest.raises(TableError, match=cause):
        read_earlier_results((HEADER + row).encode())


@pytest.mark.parametrize(("stored", "shown_as", "notes"), [(0.0087, "0.00%", 1), (0.87, "General", 0)])
def test_a_workbooks_percentage_is_not_read_a_hundred_times_too_small(stored, shown_as, notes):
    book, file = Workbook(), io.BytesIO()
    book.active.append(HEADER.strip().split(";"))
    book.active.append(["2025-03-04", "2025-06-01", "2026-05-31", 17, 72.5, stored])
    book.active["F2"].number_format = shown_as
    book.save(file)
    table = read_earlier_results(file.getvalue())
    assert (table.as_json()["results"][0]["tranche_percent"], len(table.notes)) == ("0.87", notes)
