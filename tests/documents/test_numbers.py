from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from documents.numbers import NumberError, parse_decimal, parse_whole
from tests.documents.files import seeded


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,000", "1000"),
        ("$74.20", "74.20"),
        (" 12 ", "12"),
        ("1,250.5", "1250.5"),
        ("19.99", "19.99"),
        ("$ 1,000,000", "1000000"),
        ("1\u00a0250.5", "1250.5"),
        (".5", "0.5"),
        ("-$3.50", "-3.50"),
        ("$-3.50", "-3.50"),
        ("−3", "-3"),
        ("($3.50)", "-3.50"),
        ("-0", "0"),
    ],
)
def test_reads_as_meant(text, value):
    assert str(parse_decimal(text)) == value


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("74,20", "Did you mean 74.20?"),
        ("0,500", "Did you mean 0.500?"),
        ("1.250,5", "Did you mean 1250.5?"),
        ("74.205", "Did you mean 74.20 or 74.21?"),
        ("-74.205", "Did you mean -74.21 or -74.20?"),
    ],
)
def test_asks_rather_than_guesses(text, question):
    with pytest.raises(NumberError) as error:
        parse_decimal(text, places=2)
    assert question in str(error.value)


@pytest.mark.parametrize(
    "text", ["", "NaN", "inf", "1e3", "1_000", "1,00,0", "1 2", "--1", "(-1)", "$", ".", "1.2.3", "9" * 14, "9" * 9999]
)
def test_refuses(text):
    with pytest.raises(NumberError):
        parse_decimal(text)


def test_places_pad_and_drop_only_zeros():
    assert [str(parse_decimal(text, places=2)) for text in ("74", "74.2", "74.2000")] == ["74.00", "74.20", "74.20"]


def test_whole_numbers():
    assert [parse_whole(text) for text in ("1,000", " 12 ", "12.0", "-1")] == [1000, 12, 12, -1]
    with pytest.raises(NumberError, match="not a whole number"):
        parse_whole("2.5")
    with pytest.raises(NumberError, match="1 or 1,000"):
        parse_whole("1.000")


@seeded
@given(st.integers(-(10**14), 10**14), st.sampled_from(["{:f}", "{:,f}", " ${:,f} "]))
def test_every_amount_reads_back(cents, layout):
    amount = Decimal(cents).scaleb(-2)
    assert parse_decimal(layout.format(amount), places=2) == amount


@seeded
@given(st.text("0123456789.,$-+() 'eE²٣", max_size=12) | st.text(max_size=12))
def test_any_text_gives_a_finite_number_or_a_sentence(text):
    try:
        assert parse_decimal(text).is_finite()
    except NumberError as error:
        assert str(error).endswith((".", "?"))
