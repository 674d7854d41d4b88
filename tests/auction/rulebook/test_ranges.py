import pytest
from hypothesis import given
from hypothesis import strategies as st

from auction.rulebook import Reporting, SupplyRange, builtin
from tests.auction.rulebook.support import seeded


@st.composite
def reportings(draw, secret):
    start, bands = draw(st.integers(0, 1)), []
    for width, ranges in draw(st.lists(st.tuples(st.integers(2, 12), st.integers(1, 4)), min_size=1, max_size=4)):
        bands.append({"start": start, "width": width})
        start += width * ranges
    return Reporting(measure="total", bands=bands, floor_is_secret=secret)


@pytest.mark.parametrize("text", ["0–20", "21–30", "31–40", "41–50", "51–55", "56–60", "61–65", "116–120"])
def test_table_6_of_2008(text):
    reporting = builtin("firstenergy-2008").clock.reporting
    assert [reporting.published_range(int(end)).text for end in text.split("–")] == [text, text]


@pytest.mark.parametrize(
    ("value", "floor", "text"),
    [(15, 11, "11–20"), (24, 25, "0–24"), (25, 25, "25–30"), (30, 30, "30–40"), (35, 30, "30–40"), (15, 0, "11–20")],
)
def test_the_managers_public_floor_replaces_the_files(value, floor, text):
    assert builtin("firstenergy-2008").clock.reporting.published_range(value, floor).text == text


def test_a_secret_floor_is_never_a_bound():
    reporting = builtin("firstenergy").clock.reporting
    assert reporting.published_range(67, 67) == SupplyRange(61, 70)
    assert reporting.published_range(66, 67) == SupplyRange(None, None)
    assert reporting.published_range(66, 67).text == "below the reporting level"


@seeded
@given(reportings(secret=False), st.none() | st.integers(0, 80))
def test_public_ranges_cover_every_figure_once_and_none_is_exact(reporting, floor):
    start = 0
    while start < 150:
        shown = reporting.published_range(start, floor)
        assert shown.low == start < shown.high
        assert {reporting.published_range(value, floor) for value in range(start, shown.high + 1)} == {shown}
        start = shown.high + 1


@seeded
@given(reportings(secret=True), st.integers(0, 150), st.integers(1, 150))
def test_a_published_bound_does_not_depend_on_the_secret_floor(reporting, value, floor):
    expected = SupplyRange(None, None) if value < floor else reporting.published_range(value)
    assert reporting.published_range(value, floor) == expected
