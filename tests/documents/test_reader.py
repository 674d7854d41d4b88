"""What all kinds of table share: formats, headers, numbers and limits."""

import random
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from documents import tables
from documents.tables import TableError, limits, read_offers
from tests.documents.files import refusal, seeded, text, with_part, xlsx

CLEAN = "resource,mw,price\nCafé,1250.5,95.00\nunit-2,30,120.25\n"
ROWS = [["resource", "mw", "price"], ["Café", 1250.5, 95], ["unit-2", 30, 120.25]]
BLOCKS = [("Café", Decimal("1250.5"), Decimal("95.00")), ("unit-2", Decimal("30.0"), Decimal("120.25"))]
SHEET = "xl/worksheets/sheet1.xml"
READERS = [read_offers, tables.read_hourly_load, tables.read_forward_prices, tables.read_data_table]

SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    **{f"separator {mark!r}": CLEAN.replace(",", mark).encode() for mark in (";", "\t", "|", " , ")},
    **{f"line end {end!r}": CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\n\n,,\n")},
    "title": f"Offers, final\nExported: 2025-01-05\n\n{CLEAN}".encode(),
    "footer": f"{CLEAN}Total,1280.5,\n\nPrepared by the desk\nSource: our books, 2025".encode(),
    "units": CLEAN.replace("price\n", "price\n,MW,$/MW-day\n").encode(),
    "repeated header": CLEAN.replace("unit-2", "resource,mw,price\nunit-2").encode(),
    "spelling": text(
        "Price ($/MW-day),Notes, RESOURCE_NAME ,Offered MW", '$95.00,,Café,"1,250.5"', "120.25,x,unit-2,30"
    ),
    "decimal commas": text("sep=;", "resource;mw;price", "Café;1.250,5;95,00", "unit-2;30;120,25"),
    "exponents": CLEAN.replace("1250.5", "1.2505E+03").encode(),
    "workbook": xlsx([["Read me"]], [["Offers"], [], *ROWS]),
    "float noise": with_part(xlsx(ROWS), SHEET, lambda xml: xml.replace(b"120.25", b"120.25000000000001")),
    "false dimensions": with_part(xlsx(ROWS), SHEET, lambda xml: xml.replace(b'"A1:C3"', b'"A1:C2"')),
    "stored formula": with_part(xlsx(ROWS), SHEET, lambda xml: xml.replace(b"<v>30<", b"<f>15*2</f><v>30<")),
}


@pytest.mark.parametrize("name", SAME)
def test_reads_like_a_clean_file(name):
    assert [(block.resource, block.mw, block.price) for block in read_offers(SAME[name]).blocks] == BLOCKS


def test_says_what_it_left_out():
    assert read_offers(SAME["footer"]).notes == (
        "Left out as totals: row 4.",
        "Left out as remarks below the table: rows 6, 7.",
    )


REFUSED = {
    "empty": b" \n",
    "no rows": b"resource,mw,price\n",
    "a PDF": b"%PDF-1.7",
    "old Excel": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "web page": b"<html><table>",
    "not a text file": bytes(range(256)),
    "damaged": xlsx(ROWS)[:-40],
    "No header": b"unit-1,3,4",
    "no column for price": b"resource,mw\nunit-1,3",
    "could each be the price": b"resource,mw,price,Price\nunit-1,3,4,5",
    "dollars per MW-day": b"resource,mw,price ($/kW-month)\nunit-1,3,4",
    "values in MW": b"resource,size,price\n,kW,$\nunit-1,3,4",
    "each hold such a table": xlsx(ROWS, ROWS),
    "Row 2, column B: The formula": xlsx([ROWS[0], ["unit-1", "=1+1", 3]]),
    "Row 1: This looks like data": f"unit-0,1,2\n{CLEAN}".encode(),
    "Row 2: The row has more cells": b"resource,mw,price\nunit-1,1,250.5,95",
    "Row 3: The row has more cells": b"resource,mw,price,note\nunit-1,1,2,\nunit-2,1,250.5,95,",
    "Row 2: A quotation mark": b'resource,mw,price,note\nunit-1,1,2,"oops\nunit-2,3,4,',
    "Row 5, column mw: The cell is empty": f"{CLEAN}\nunit-3;10;20".encode(),
    "could mean 1250 or 1.250": b"resource;mw;price\nunit-1;1,250;95",
    "could mean 1900 or 1.900": xlsx([ROWS[0], ["unit-1", "1.900", 95]]),
    "could mean -1900 or -1.900": b"resource\tmw\tprice\nunit-1\t-1.900\t95",
    "Did you mean 74.20?": b'resource,mw,price\nunit-1,10,"74,20"',
    "Did you mean 74.30?": b"resource;mw;price\nunit-1;10.5;74,30",
    "larger than 40 MB": bytes(limits.MAX_BYTES + 1),
    "more than 500,000 rows": b"a\n" * (limits.MAX_ROWS + 1),
    "more than 100 columns": b"a," * 101,
    "more than 2,000 characters": b"a" * 2001,
    "more than 5,000,000 cells": b"," * (limits.MAX_CELLS + 1),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusal_names_the_cause(cause):
    assert cause in str(refusal(read_offers, REFUSED[cause]))


@pytest.mark.parametrize(
    ("part", "filler", "count"),
    [
        (SHEET, b" ", limits.MAX_UNPACKED_BYTES),
        (SHEET, b"<c/>", limits.MAX_WORKBOOK_TAGS),
        ("xl/styles.xml", b"<xf/>", limits.MAX_SETTINGS_TAGS),
    ],
)
def test_a_small_workbook_that_unpacks_to_a_huge_one_is_refused(part, filler, count):
    assert "too large" in str(refusal(read_offers, with_part(xlsx(ROWS), part, lambda xml: xml + filler * count)))


def test_xml_entities_are_not_expanded():
    entity = b'<!DOCTYPE worksheet [<!ENTITY more "30">]>'
    data = with_part(xlsx(ROWS), SHEET, lambda xml: entity + xml.replace(b">30<", b">&more;<"))
    assert "damaged" in str(refusal(read_offers, data))


def answers(read, data):
    try:
        return bool(read(data).as_json())
    except TableError as error:
        return bool(error.messages) and all(error.messages)


CELLS = st.sampled_from(
    [
        *[
            "",
            "Total",
            "(MW)",
            "-1",
            "0",
            "2",
            "24",
            "1,250",
            "1.250",
            "74,20",
            "1e99",
            "9" * 13,
            "NaN",
            '"',
            "'=a",
            "²",
        ],
        *[
            "2024-11-03 02:00",
            "2024-03-10T03:00+14:30",
            "1/2/2024",
            "31/12/99 12 AM",
            "0001-01-01",
            "Jun-25",
            "2100-12",
        ],
    ]
) | st.text(max_size=5)
HEADERS = ["resource,mw,price", "datetime,mw", "date,hour ending,mw", "month,on-peak,off-peak", "a,,b"]


@seeded
@given(st.lists(st.lists(CELLS, max_size=3), max_size=5), st.sampled_from(",;\t"))
def test_any_cells_give_a_result_or_a_message(rows, separator):
    for header, read in zip(HEADERS, [READERS[0], READERS[1], *READERS[1:]], strict=True):
        assert answers(read, text(header.replace(",", separator), *map(separator.join, rows)))


@pytest.mark.parametrize("seed", range(4))
def test_any_damage_gives_a_result_or_a_message(seed):
    chance = random.Random(seed)

    def damage(data):
        place = chance.randrange(len(data))
        return data[:place] + chance.randbytes(chance.randrange(3)) + data[place + chance.randrange(4) :]

    workbook = xlsx(ROWS)
    for _ in range(10):
        for data in (damage(workbook), with_part(workbook, SHEET, damage), damage(chance.choice([*SAME.values()]))):
            assert answers(chance.choice(READERS), data)
