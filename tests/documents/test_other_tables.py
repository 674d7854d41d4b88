"""Forward prices, the data room's tables, and the command that shows how each kind is read."""

import json
from datetime import date
from decimal import Decimal

import pytest

from documents.tables import DataTable, read_data_table, read_forward_prices
from documents.workbook import write_csv, write_xlsx
from downtick.cli import main
from tests.documents.files import refusal, text

PRICES = "Month,On-Peak Market Price,Off-Peak Market Price"
CLASSES = ["Date,Class,Code,Customers", '2025-06-15,=SUM(A1),007,"1,250"', "2025-07-15,Shops,010,"]


@pytest.mark.parametrize(
    "months",
    [
        ("2025-06", "2025-08"),
        ("Jun-25", "August 2025"),
        ("6/2025", "202508"),
        ("6/1/2025", "8/1/2025"),
        ("01.06.2025", "01.08.2025"),
        ("2025-06-30", "2025-08-01 00:00:00"),
    ],
)
def test_forward_prices_are_sorted_and_a_missing_month_is_named(months):
    result = read_forward_prices(text(PRICES, f"{months[1]},$58,-2.5", f"{months[0]},45.125,30.10"))
    assert result.as_json() == {
        "prices": [
            {"month": "2025-06", "on_peak": "45.125", "off_peak": "30.10"},
            {"month": "2025-08", "on_peak": "58.00", "off_peak": "-2.50"},
        ],
        "missing_months": ["2025-07"],
    }


def test_faulty_forward_prices():
    error = refusal(read_forward_prices, text(PRICES, "2025-06,1,2", "Jun 2025,1,2", "2025-07,1,", "2025-08-25,1,2"))
    assert error.messages == [
        "Row 3, column Month: This repeats row 2: June 2025.",
        "Row 4, column Off-Peak Market Price: The cell is empty.",
        "Row 5, column Month: “2025-08-25” is a day in the middle of a month. Write the month like 2025-06.",
    ]


@pytest.mark.parametrize("above", [[], ["Customers by class", ""], ["Exported:,today"], ["When,What,What,What"]])
def test_a_data_table_has_typed_columns(above):
    table = read_data_table(text(*above, *CLASSES))
    assert [(column.title, column.kind) for column in table.columns] == [
        ("Date", "date"),
        ("Class", "text"),
        ("Code", "text"),
        ("Customers", "number"),
    ]
    assert table.rows == ((date(2025, 6, 15), "=SUM(A1)", "007", 1250), (date(2025, 7, 15), "Shops", "010", None))


def test_a_data_table_survives_storage_and_both_downloads():
    table = read_data_table(text(*CLASSES))
    assert DataTable.from_json(json.loads(json.dumps(table.as_json()))) == table
    sheet = table.as_sheet("Classes")
    assert read_data_table(write_csv(sheet)) == read_data_table(write_xlsx([sheet])) == table


def test_a_data_table_explains_text_among_numbers_and_questions_doubt():
    table = read_data_table(text("Class,2024", "A,1", "B,n/a", "C,3"))
    assert table.notes == ("The column “2024” is kept as text, because row 3 holds “n/a”.",)
    assert read_data_table(text("Class;Use", "A;1,5", "B;1.250")).rows == (("A", Decimal("1.5")), ("B", 1250))
    assert "could mean" in str(refusal(read_data_table, text("Class;Use", "A;1.250")))
    assert "needs a header" in str(refusal(read_data_table, text("2024-01-01,2", "2024-01-02,3")))


@pytest.mark.parametrize(
    ("kind", "lines", "expected"),
    [
        (
            "hourly-load",
            ["datetime,mw", "2024-07-03 07:00,10", "2024-07-03 09:00,20.25"],
            {
                "hours": 2,
                "mwh": "30.25",
                "peak_mw": "20.25",
                "missing_hours": 1,
                "months": [{"month": "2024-07", "on_peak_mwh": "20.25", "off_peak_mwh": "10.0"}],
            },
        ),
        (
            "offers",
            ["resource,mw,price", "a,300,120"],
            {"blocks": [{"resource": "a", "mw": "300.0", "price": "120.00"}]},
        ),
        ("forward-prices", [PRICES, "2025-06,1,2"], {"missing_months": []}),
        ("table", ["a,b", "x,1.5", "y,2.25"], {"rows": [["x", "1.50"], ["y", "2.25"]]}),
    ],
)
def test_check_prints_json(kind, lines, expected, tmp_path, capsys):
    (tmp_path / "upload").write_bytes(text(*lines))
    assert main(["check", kind, str(tmp_path / "upload")]) == 0
    assert expected.items() <= json.loads(capsys.readouterr().out).items()


def test_check_names_each_cause_once_and_exits_2(tmp_path, capsys):
    (tmp_path / "upload").write_bytes(text("resource,mw,price", *(f"unit-{number},x,1" for number in range(30))))
    assert main(["check", "offers", str(tmp_path / "upload")]) == 2
    printed = capsys.readouterr()
    assert (printed.out, len(printed.err.splitlines())) == ("", 1)
    assert "30 rows have this fault: 2, 3, 4, 5, 6…" in printed.err
    assert main(["check", "offers", str(tmp_path / "absent")]) == 2
    assert "No such file" in capsys.readouterr().err
