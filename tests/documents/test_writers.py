import io
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pypdf
import pytest

from documents import pdf
from documents.cells import Column, show
from documents.charts import Chart, Series
from documents.peak_hours import EASTERN
from documents.workbook import Sheet, write_csv, write_xlsx

SECOND_HALF_PAST_ONE = datetime(2024, 11, 3, 1, 30, fold=1, tzinfo=EASTERN)


def pages(data):
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages]


def test_figures_round_half_up_and_zero_has_no_sign():
    price = Column("Price", places=2)
    assert [show(Decimal(text), price) for text in ("1234.565", "-0.001", "1E+3")] == ["1,234.57", "0.00", "1,000.00"]
    assert show(2025, Column("Year", grouped=False)) == "2025"


def test_a_workbook_keeps_types_and_never_holds_a_formula():
    row = ["=SUM(A1)", "#N/A", "a\x00b\ud800", Decimal("19.99"), 10**17 + 1, date(2024, 1, 31), SECOND_HALF_PAST_ONE]
    sheet = Sheet("Awards", ["=title", *"bcdefg"], [row], total=["Total"], notes=["=note"])
    page = openpyxl.load_workbook(io.BytesIO(write_xlsx([sheet]))).active
    assert [cell.value for cell in page[4]][:5] == [
        "=SUM(A1)",
        "#N/A",
        "a\ufffdb\ufffd",
        19.99,
        "100,000,000,000,000,001",
    ]
    assert [cell.data_type for cell in (page["A1"], page["A3"], *page[4])] == list("sssssnsdd")
    assert (str(page["G4"].value), page["G4"].number_format[-5:]) == ("2024-11-03 01:30:00", '"EST"')
    assert page["A5"].font.bold


def test_a_sheet_wraps_its_text_keeps_headings_over_their_cells_and_prints_one_page_wide():
    rows = [["word " * 40, 12, date(2024, 1, 31), "A fact"], ["two\nlines", 9, None, 4]]
    page = openpyxl.load_workbook(io.BytesIO(write_xlsx([Sheet("a", list("abcd"), rows, notes=["Note"])]))).active
    for row in page.iter_rows(min_row=3):
        assert [cell.alignment.horizontal for cell in row] == ["left", "right", "left", "left"]
        assert all(cell.alignment.wrap_text and cell.alignment.indent for cell in row)
    assert page.sheet_properties.pageSetUpPr.fitToPage
    assert (page.page_setup.fitToHeight, page.page_setup.orientation, page.print_title_rows) == (
        0,
        "landscape",
        "$3:$3",
    )


def test_sheet_names_are_made_legal():
    sheets = [Sheet(name, ["a"], []) for name in ("2025/26", "2025:26", "x" * 40, "X" * 40, "'")]
    names = openpyxl.load_workbook(io.BytesIO(write_xlsx(sheets))).sheetnames
    assert names == ["2025 26", "2025 26 (2)", "x" * 31, "X" * 27 + " (2)", "Sheet"]


def test_csv_disarms_text_but_not_negative_numbers():
    sheet = Sheet("", ["=a", *"bcde"], [["=SUM(A1)", "\t@x", Decimal("-1250.50"), SECOND_HALF_PAST_ONE, None]])
    assert write_csv(sheet).decode() == "\ufeff'=a,b,c,d,e\r\n'=SUM(A1),'\t@x,-1250.50,2024-11-03T01:30:00-05:00,\r\n"


def test_a_row_wider_than_its_table_is_never_cut_short():
    with pytest.raises(ValueError, match="2 cells"):
        write_xlsx([Sheet("a", ["a"], [[1, 2]])])


def test_users_text_stays_text_in_every_block_of_a_pdf():
    name = "<b>Łódź</b>&amp;Ωμέγα"
    blocks = [
        pdf.Heading(name),
        pdf.Paragraph(name),
        pdf.Facts([(name, name)]),
        pdf.Table([name], [[name], [f"{name}\nand more"]]),
        Chart(name, "line", [Series(name, [(1, 1)])]),
        pdf.Paragraph("中\x00"),
    ]
    (page,) = pages(pdf.render(name, blocks))
    assert page.count(name) == 11
    assert "[U+4E2D]" in page


def test_a_long_table_repeats_its_header_on_numbered_pages():
    table = pdf.Table(["Supplier", Column("Price", places=2)], [[f"Row {n};", n * 1000] for n in range(100)], ["Total"])
    printed = pages(pdf.render("Awards", [table], footer="Confidential"))
    assert len(printed) == 3
    for number, page in enumerate(printed, 1):
        assert all(words in page for words in ("Supplier", "Confidential", f"Page {number} of 3"))
    assert "99,000.00" in printed[-1]
    assert all("".join(printed).count(f"Row {n};") == 1 for n in range(100))


def test_oversized_content_wraps_and_loses_nothing():
    blocks = [
        pdf.Table(["Reason", "Hash"], [["word " * 2000, "Z" * 300], ["short", 1]], total=["Total", 1]),
        pdf.Facts([("Reason", "word " * 2000)]),
        pdf.Table([f"Column{n}" for n in range(30)], [[10**6] * 30]),
        pdf.Table(["a"], [], empty="No winners."),
        pdf.Facts([]),
    ]
    printed = "".join(pages(pdf.render("Report", blocks)))
    assert [printed.count(part) for part in ("word", "Z", "1,000,000", "No winners.")] == [4000, 300, 30, 1]


def test_the_same_input_gives_the_same_bytes_on_any_thread():
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(lambda _: pdf.render("Łódź", [pdf.Paragraph("Text")]), range(6)))) == 1
