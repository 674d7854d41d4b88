"""Every mistake in an edited rulebook is named by key and line, and no input gives a traceback."""

import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auction.rulebook import MAX_BYTES, RulebookError, builtin, builtin_names, builtin_text, check, decode, load
from auction.rulebook.describe import describe
from auction.rulebook.lines import key_lines
from auction.rulebook.problems import parse
from tests.auction.rulebook.support import edited, problems, seeded

AEP, FE, ATSI = "aep-ohio", "firstenergy", "atsi-frr"
OLD = "firstenergy-2008"
MISTAKES = [
    (OLD, "format_version = 1", "format_version = 2", "format_version", "format_version 1 only"),
    (OLD, '"America/New_York"', '"Ohio"', "time_zone", "time zone"),
    (OLD, '"exit-price"', '"exit"', "format", "'exit-price'"),
    (OLD, "target = 39", "target = true", "products[2].target", "whole number"),
    (OLD, "target = 39", "target = 39.5", "products[2].target", "whole number"),
    (OLD, "target = 39", "target = 0", "products[2].target", "above zero"),
    (OLD, "target = 39", "traget = 39", "products[2].traget", "Did you mean target?"),
    (OLD, "target = 39", "target = 1,000", "target", "no commas"),
    (OLD, "target = 39", "code = 'again'", "code", "twice"),
    (OLD, 'code = "41-month"', 'code = "17-Month"', "products[3].code", "twice"),
    (OLD, 'name = "41-month"', 'name = "a\\nb"', "products[3].name", "one line"),
    (OLD, "= 2011-05-31", "= 2001-05-31", "products[2].delivery_end", "before delivery_start"),
    (OLD, "= 2011-05-31", "= 20110531", "products[2].delivery_end", "a date such as"),
    (OLD, "price = 70.00", "price = 70.005", "products[1].min_starting_price", "2 decimal places"),
    (OLD, "price = 70.00", "price = nan", "products[1].min_starting_price", "plain number"),
    (OLD, "price = 70.00", "price = 99", "products[1].min_starting_price", "above max_starting_price (95.00)"),
    (OLD, "[1, 2, 3, 4, 5, 9,", "[1, 2, 3, 4, 5, 6, 9,", "seasons[2].months", "Month 6"),
    (OLD, "[6, 7, 8]", "[6, 7, 13]", "seasons[1].months[3]", "at most 12"),
    (OLD, "volume_cuts = true", "volume_cuts = 1", "clock.volume_cuts", "true or false"),
    (OLD, "proxy_bids = false", "reservation_price = 80", "clock.reservation_price", "Unknown key"),
    (OLD, "seconds = 900  # our", "seconds = 60  # our", "clock.recesses.seconds", "shortest_seconds (900)"),
    (OLD, "start = 51", "start = 52", "clock.reporting.bands[2].start", "11, 21 and so on"),
    (OLD, "width = 5", "width = 1", "clock.reporting.bands[2].width", "at least 2"),
    (OLD, "width = 5", "widht = 5", "clock.reporting.bands[2].widht", "Did you mean width?"),
    (OLD, "percent = 3.00", "percent = 6", "clock.decrements.table[4].percent", "most_percent (5)"),
    (OLD, "percent = 3.00", "percent = 1", "clock.decrements.table[4].percent", "smaller decrement"),
    (OLD, "8, from_excess = 0", "8, from_excess = 5", "clock.decrements.table[5].from_excess", "must have 0"),
    (OLD, "published = false", "published = true", "clock.decrements.published", "work out more"),
    (AEP, "from_excess = 11", "from_excess = 12", "clock.decrements.table[3].from_excess", "range 11–15"),
    (AEP, "[clock.recesses]", "[clock.recess]", "clock.recess", "Did you mean recesses?"),
    (AEP, "\nseconds = 600", "\nseconds = 0", "clock.extensions.seconds", "at least 1 second"),
    (FE, "floor_is_secret", "floor = 70\nfloor_is_secret", "clock.reporting.floor", "secret floor"),
    (FE, "bidding_seconds = 600", "bidding_seconds = 299", "clock.schedule.bidding_seconds", "(300)"),
    (FE, "reporting_seconds = 240", "reporting_seconds = 239", "clock.schedule.reporting_seconds", "(300)"),
    (FE, "time_zone", "max_products = 2\ntime_zone", "max_products", "3 products"),
    (ATSI, "net_cone = 275.00", "target = 5\nnet_cone = 1", "products[2].target", "does not use"),
]


@pytest.mark.parametrize(("name", "old", "new", "key", "words"), MISTAKES, ids=[case[2] for case in MISTAKES])
def test_a_mistake_is_named_by_key_and_line(name, old, new, key, words):
    before = builtin_text(name).partition(old)[0]
    line = before.count("\n") + 1 + old.startswith("\n")
    found = problems(edited(old, new, name))
    assert [(problem.line, words in problem.message) for problem in found if problem.key == key] == [(line, True)]


def test_a_missing_key_points_at_its_table():
    text = edited("\nallowed = 1", "\n")
    assert problems(text) == [
        ("clock.recesses.allowed", text.split("\n").index("[clock.recesses]") + 1, "This key is missing.")
    ]


def test_several_mistakes_are_listed_together_in_file_order():
    text = edited("width = 5", "width = 'x'").replace("target = 39", "target = -1").replace("[6, 7, 8]", "[6, 7]")
    assert [problem.key for problem in problems(text)] == [
        "products[2].target",
        "seasons",
        "clock.reporting.bands[2].width",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# nothing", "empty"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("a = " + "9" * 5000, "too large"),
        ("a = 1e" + "9" * 30, "too large"),
        ("a." * 50_000 + "a = 1", "too many parts"),
        ("#" * (MAX_BYTES + 1), "256 KB"),
        ("products = [" + "{}," * 80_000 + "]", "at most about 10,000"),
        ("a =\N{NO-BREAK SPACE}1", "no-break space"),
        ('a = """never closed\n', "not valid TOML"),
    ],
    ids=range(9),
)
def test_a_file_that_is_no_rulebook_is_refused(text, words):
    assert words in problems(text, check)[0].message


def test_a_flood_of_mistakes_is_cut_short():
    assert len(problems("".join(f"key{number} = 1\n" for number in range(2000)))) == 50


def test_names_may_hold_any_printing_text():
    name = "A\N{NO-BREAK SPACE}B 👩\N{ZERO WIDTH JOINER}🔧"
    assert load(edited('name = "41-month"', f'name = "{name}"')).products[2].name == name


def test_lines_are_found_through_every_kind_of_toml():
    text = (
        'a = """\n[fake]\nb = \\"""" # c\n'
        "'x.y' . \"\\u007a\" = '''\n#''''\n"
        "[[p]]\n[[p.q]]\n[[p]]\n[[p.q]]\n[[ p.q ]]\n"
        "r = [ # ]\n [1.5, 2020-01-01 10:00:00],\n {s.t = '}'},\n]\n[p.u]\nv = 1"
    )
    parse(text)
    lines = key_lines(text)
    assert ("fake",) not in lines
    assert lines["x.y", "z"] == 4
    assert lines["p", 1, "q", 1, "r", 0, 1] == 12
    assert lines["p", 1, "q", 1, "r", 1, "s", "t"] == 13
    assert lines["p", 1, "u", "v"] == 16


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, end):
    text = edited("FirstEnergy Ohio Utilities", "Société – §", FE)
    assert decode(text.replace("\n", end).encode(encoding)) == text


def test_a_binary_or_oversized_upload_is_refused():
    assert "not a text file" in problems(b"PK\x03\x04\x14\x00\x06\x00", decode)[0].message
    assert "256 KB" in problems(b"#" * (MAX_BYTES + 1), decode)[0].message


def test_money_may_be_whole_or_quoted():
    for spelling in ("70", "'70.00'", "70.0"):
        assert str(load(edited("price = 70.00", f"price = {spelling}")).products[0].min_starting_price) == "70.00"
    assert builtin(OLD).products[0].tranche_percent.as_tuple().digits == (8, 7)


VALUES = st.sampled_from(
    "0 1 2 -1 100000 1e400 1e-400 0e999999999 inf 0.001 true '' 'x' '1' [] [[]] [{}] [1] {} {a=1} "  # noqa: SIM905
    "2020-01-01 10:00:00 2020-01-01T00:00:00Z 'capacity' 'rollback' 'total'".split()
)


def survives(text):
    """Either it is refused on lines that exist, or it can be explained to bidders."""
    try:
        rulebook = load(text)
        topics = describe(rulebook, rulebook.format)  # It may read a format's own table.
    except RulebookError as error:
        assert error.problems
        assert all(1 <= problem.line <= text.count("\n") + 1 and problem.message for problem in error.problems)
    else:
        assert topics
    with suppress(RulebookError):
        check(text)


@seeded
@given(st.sampled_from(builtin_names()), st.integers(0, 90), VALUES)
def test_any_value_under_any_key_is_handled(name, position, value):
    text = builtin_text(name)
    values = list(re.finditer(r"(?<== )[^\s,\[]+", text))
    start, end = values[position % len(values)].span()
    survives(text[:start] + value + text[end:])


@seeded
@given(st.sampled_from(builtin_names()), st.integers(0, 4000), st.integers(0, 200), st.binary(max_size=4))
def test_any_damage_to_the_bytes_is_handled(name, start, length, junk):
    data = builtin_text(name).encode()
    with suppress(RulebookError):
        survives(decode(data[:start] + junk + data[start + length :]))
