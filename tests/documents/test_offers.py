from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from documents.tables import offer_template, read_offers, read_typed_offers
from documents.workbook import write_csv, write_xlsx
from tests.documents.files import refusal, seeded, text

CAPACITIES = {"Unit 1": Decimal("100.0"), "Unit 2": Decimal("50.0")}


def test_every_faulty_row_has_its_column_and_cause():
    rows = [
        "Unit 9,1,1",
        "Unit 1,10.05,20",
        "Unit 1,60,19.99",
        "unit  1,40.1,30",
        "Unit 2,0,-1",
        "Unit 2,1,74.205",
        ",1,1",
    ]
    error = refusal(read_offers, text("resource,mw,price", *rows), capacities=CAPACITIES)
    assert error.messages == [
        "Row 2, column resource: “Unit 9” is an unknown resource. Use the names in the template.",
        "Row 3, column mw: 10.05 MW is finer than the step of 0.1 MW.",
        "Row 4, column price: $19.99 is below the $20.00 in row 3. A resource's block prices may not fall.",
        "Row 5, column mw: This brings “Unit 1” to 100.1 MW, above its unforced capacity of 100.0 MW.",
        "Row 6, column mw: A block is at least 0.1 MW, and this is 0.",
        "Row 6, column price: A price cannot be negative, and this is -1.00.",
        "Row 7, column price: “74.205” has more than 2 decimal places. Did you mean 74.20 or 74.21?",
        "Row 8, column resource: The cell is empty.",
    ]


def test_ten_blocks_at_one_price_may_use_all_the_capacity_but_eleven_are_too_many():
    rows = ["resource,mw,price", *["Unit 1,10,0"] * 10]
    assert len(read_offers(text(*rows), capacities=CAPACITIES).blocks) == 10
    assert "Row 12, column resource: This is block 11" in str(refusal(read_offers, text(*rows, "UNIT 1,1,0")))


def test_a_seller_without_resources_can_offer_none():
    assert "unknown resource" in str(refusal(read_offers, text("resource,mw,price", "Unit 1,1,1"), capacities={}))


@pytest.mark.parametrize("write", [write_csv, lambda sheet: write_xlsx([sheet])], ids=["csv", "xlsx"])
def test_our_template_reads_back_whatever_the_names(write):
    names = ["=SUM(A1)", "'=SUM(A1)", "-1", "@home", "Total", 'Łódź, "East"; 2', "007", "#1", "Note: spare"]
    template = offer_template([*names, "Unused"])
    filled = replace(template, rows=[*([name, 1, 2] for name in names), template.rows[-1]])
    offers = read_offers(write(filled), capacities=dict.fromkeys([*names, "Unused"], Decimal(1)))
    assert [block.resource for block in offers.blocks] == names
    assert offers.notes == ("Left out for want of both MW and a price: row 11.",)
    assert "No block is offered" in str(refusal(read_offers, write(offer_template(["Unit 1"]))))


def test_an_escaped_name_reads_back_without_a_list_of_resources():
    assert read_offers(text("resource,mw,price", "'=SUM(A1),1,2")).blocks[0].resource == "=SUM(A1)"


def test_typed_rows_get_the_same_checks_but_no_decimal_commas():
    assert read_typed_offers([("", "", ""), ("a", "1,250.5", "$95")]).as_json() == {
        "blocks": [{"resource": "a", "mw": "1250.5", "price": "95.00"}]
    }
    error = refusal(read_typed_offers, [("a", "1", "74,20"), ("a", "1", "74,30")])
    assert [(problem.row, problem.column) for problem in error.problems] == [(1, "price"), (2, "price")]


@seeded
@given(st.lists(st.tuples(st.integers(1, 10**6), st.integers(0, 10**7)), min_size=1, max_size=10), st.booleans())
def test_figures_read_back_exactly_in_either_convention(pairs, european):
    blocks = [(Decimal(mw).scaleb(-1), Decimal(cents).scaleb(-2)) for mw, cents in sorted(pairs, key=lambda p: p[1])]
    rows = "\n".join(f"unit;{mw:,f};{price:,f}" for mw, price in blocks)
    rows = rows.translate(str.maketrans(",.", ".,")) if european else rows
    assert [(block.mw, block.price) for block in read_offers(text("resource;mw;price", rows)).blocks] == blocks


def test_a_price_of_zero_in_the_accounting_format():
    offers = read_offers(text("resource,mw,price", "unit-1,300, $ -   ", 'unit-1," 1,300.0 ", $ 12.50 '))
    assert [(str(block.mw), str(block.price)) for block in offers.blocks] == [("300.0", "0.00"), ("1300.0", "12.50")]
