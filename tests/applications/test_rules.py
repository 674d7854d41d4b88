"""The pure rules, with the filings' own examples."""

import json
import subprocess
import sys
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from applications import deadlines, limits, offers, ratings, ties
from applications.business_days import BusinessDays
from applications.rules import Qualification
from auction import rulebook
from downtick.cli import main

EASTERN = ZoneInfo("America/New_York")
DAYS = BusinessDays(EASTERN)


def rules(name):
    return rulebook.builtin(name).section(Qualification)


def at(day, hour, minute=0):
    return datetime(2027, 1, day, hour, minute, tzinfo=EASTERN)  # The 11th is a Monday, and the 18th a holiday.


@pytest.mark.parametrize("typed", ["BBB-", "bbb-", "Baa3 ", "BBB−", "BBB –", " baa 3", "ＢＢＢ－", "BBB\u2011\u200b"])
def test_a_rating_is_read_however_it_is_typed(typed):
    rating = ratings.parse(typed)
    assert (str(rating), rating.spelled("moodys")) == ("BBB-", "Baa3")


@pytest.mark.parametrize("typed", ["Baa", "A-1", "BBB--", "AAA+", "good", "B" * 100])
def test_what_is_no_rating_is_refused_by_name(typed):
    with pytest.raises(ratings.RatingError, match="is not a long-term rating"):
        ratings.parse(typed)


def test_the_scale_runs_from_default_to_triple_a():
    ladder = [ratings.parse(each) for each in ("SD", "C", "Ca", "CCC+", "B3", "Ba3", "BB", "Ba1", "A-", "Aa1", "Aaa")]
    assert ladder == sorted(set(ladder))
    assert [ratings.parse(each) for each in (None, " ", "nr", "Not rated")] == [None] * 4


@pytest.mark.parametrize(
    ("name", "words", "credit", "load", "security"),
    [
        ("firstenergy", "--sp bb-", 12, 80, "500000.00"),
        ("firstenergy", "--moodys Ba2", None, 80, "500000.00"),
        ("firstenergy", "--fitch B+", 6, 80, "500000.00"),
        ("firstenergy", "--sp B --moodys Ba3 --fitch CCC", 12, 80, "500000.00"),
        ("firstenergy", "", 6, 80, "500000.00"),
        ("aes-ohio", "--sp B --moodys Ba3 --fitch B-", 8, 80, "250000.00"),
        ("aes-ohio", "--sp BB --moodys B1", None, 80, "250000.00"),
        ("aes-ohio", "--sp NR", 5, 80, "250000.00"),
        ("aep-ohio", "--sp BB --moodys Ba3", 10, 80, "500000.00"),
        ("aep-ohio", "--sp A --moodys Ba2 --fitch CCC", None, 80, "500000.00"),
        ("aep-ohio", "--sp A --moodys B1 --fitch CCC", 5, 80, "500000.00"),
        ("firstenergy-2008", "--sp CCC", None, None, "500000.00"),
        ("atsi-frr", "", None, None, None),
    ],
)
def test_the_command_gives_each_filings_caps(capsys, name, words, credit, load, security):
    assert main(["limits", "--rulebook", name, "--tranches", "100", *words.split()]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "credit_cap": credit,
        "load_cap": load,
        "security_per_tranche": security,
    }


@pytest.mark.parametrize(("words", "cause"), [("--tranches 0", "1 to"), ("--tranches 9 --sp Q", '"Q" is not')])
def test_the_command_names_a_bad_argument(capsys, words, cause):
    with pytest.raises(SystemExit, match="2"):
        main(["limits", "--rulebook", "aep-ohio", *words.split()])
    assert cause in capsys.readouterr().err


def test_the_manuals_example_prints_what_it_shows(capsys):
    page = (Path(__file__).parents[2] / "docs/suppliers/applying.md").read_text(encoding="utf-8")
    words, shown = page.split("$ downtick ")[1].splitlines()[:2]
    assert (main(words.split()), capsys.readouterr().out.strip()) == (0, shown)


def test_the_command_needs_no_django():
    code = "import sys, downtick.commands.limits; assert 'django' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=True)


def test_the_load_cap_rounds_down():
    assert [limits.load_cap(rules("firstenergy"), volume) for volume in (1, 17, 25, 49)] == [0, 13, 20, 39]


@pytest.mark.parametrize(("name", "due"), [("firstenergy", 10_000_000), ("aes-ohio", 5_000_000)])
def test_the_security_examples(name, due):
    products = rulebook.builtin(name).products
    offer = {}
    for product, low, high in zip(products, (5, 3, 2), (10, 6, 4), strict=True):
        offer |= {offers.key("min", product): low, offers.key("max", product): high}
    assert offers.total(rules(name).offer, products, offer) == 20
    assert offers.problems(rules(name).offer, products, offer, limits.Caps(volume=50)) == []
    assert limits.security_due(rules(name), 20) == due


def test_the_2008_example_of_interest_beyond_the_offer():
    book = rulebook.builtin("firstenergy-2008")
    products = [each.model_copy(update={"target": n}) for each, n in zip(book.products, (10, 10, 9), strict=True)]
    offer = {"max": 18} | {offers.key("max", each): n for each, n in zip(products, (9, 7, 7), strict=True)}

    def problems(**changes):
        return offers.problems(book.section(Qualification).offer, products, offer | changes, limits.Caps(volume=29))

    assert problems() == []
    assert "above your offer of 8" in problems(max=8)[0]
    assert "above its target of 9" in problems(**{offers.key("max", products[2]): 10})[0]
    assert "The 19 at the minimum price cannot be more than the 18" in problems(min=19)[0]
    assert limits.security_due(book.section(Qualification), 20) == 10_000_000


def test_capacity_sellers_post_security_from_a_rating_of_five():
    due = [limits.security_due(rules("atsi-frr"), 0, internal_rating=rating) for rating in (None, 1, 4, 5, 7)]
    assert due == [0, 0, 0, Decimal(500_000), Decimal(500_000)]


def test_the_tightest_cap_binds():
    assert limits.Caps(25, load=20, credit=10, held=4).binding == "the credit cap of 10, less 4 already won"
    assert limits.Caps(25, load=20, credit=10, held=4).eligibility(9) == 6
    assert limits.Caps(25, load=20, credit=5, held=9).most == 0
    assert limits.Caps(25, load=20).binding == "the load cap of 20"


def test_a_group_shares_its_best_members_credit_cap():
    weak, fair, strong = (limits.Caps(25, load=20, credit=credit) for credit in (5, 10, None))
    assert limits.joint_cap([weak, fair], credit=True, load=False) == 10
    assert limits.joint_cap([weak, strong], credit=True, load=False) is None
    assert limits.joint_cap([weak, strong], credit=True, load=True) == 20


@given(st.integers(0, 200), st.lists(st.integers(0, 100), max_size=6))
def test_a_division_uses_the_whole_cap_and_stays_within_a_tranche_of_proportion(cap, wants):
    shares = limits.divide(cap, dict(enumerate(wants)))
    total = min(cap, sum(wants))
    assert sum(shares.values()) == total
    for member, wanted in enumerate(wants):
        assert shares[member] <= wanted
        assert abs(shares[member] * sum(wants) - wanted * total) < max(sum(wants), 1)


def test_business_days_skip_weekends_holidays_and_the_auctions_own_days():
    assert DAYS.add(date(2027, 1, 15), 1) == date(2027, 1, 19)
    assert BusinessDays(EASTERN, frozenset({date(2027, 1, 19)})).add(date(2027, 1, 15), 1) == date(2027, 1, 20)
    assert DAYS.add(date(2027, 12, 30), 1) == date(2028, 1, 3)  # New Year's Day 2028 is observed on the 31st.
    assert limits.valid_through(rules("aep-ohio"), date(2027, 1, 11), DAYS) == date(2027, 1, 26)
    assert limits.valid_through(rules("firstenergy"), date(2027, 1, 11), DAYS) == date(2027, 1, 16)


@given(st.dates(date(2020, 1, 1), date(2035, 1, 1)), st.integers(-30, 30))
def test_counting_business_days_can_be_undone(day, count):
    start = DAYS.on_or_after(day)
    assert DAYS.includes(DAYS.add(start, count))
    assert DAYS.add(DAYS.add(start, count), -count) == start


@pytest.mark.parametrize(
    ("sent", "received"),
    [(at(11, 18), at(11, 18)), (at(11, 18, 1), at(12, 9)), (at(11, 7), at(11, 7)), (at(16, 10), at(19, 9))],
)
def test_when_a_notice_counts_as_received(sent, received):
    assert deadlines.received(rules("aep-ohio").deadlines, DAYS, sent.astimezone(ZoneInfo("UTC"))) == received


@pytest.mark.parametrize(
    ("sent", "about_security", "due"),
    [
        (at(11, 10), False, at(14, 12)),
        (at(13, 10), False, at(14, 18)),
        (at(13, 19), False, at(15, 18)),
        (at(14, 15), True, at(19, 18)),
    ],
)
def test_the_time_allowed_to_cure(sent, about_security, due):
    table = rules("aep-ohio").deadlines
    assert table.day_closes == time(18)
    assert deadlines.cure_deadline(table, DAYS, sent=sent, form_due=at(14, 12), about_security=about_security) == due


def test_groups_follow_from_names_chains_and_common_parents():
    disclosures = {
        "a": ties.Disclosure(["Acmé Power, L.L.C."], []),
        "b": ties.Disclosure(["Birch Energy"], ["ACME POWER (our sister)"]),
        "c": ties.Disclosure(["Cedar Inc."], ["birch energy llc"]),
        "d": ties.Disclosure(["Dune"], ["Parent Holdings Corp."]),
        "e": ties.Disclosure(["Elm"], ["The Parent Holdings Corporation"]),
        "f": ties.Disclosure(["Fir", ""], ["Elmwood", "LLC", ""]),
    }
    assert ties.groups(disclosures) == [["a", "b", "c"], ["d", "e"]]


@pytest.mark.parametrize(
    ("own", "named", "tied"),
    [
        ("Other", "Fictional Electrik, Inc.", True),
        ("Other", "our parent, FictionalElectric", True),
        ("FICTIONAL ELECTRIC LLC", "", True),
        ("Other", "Fictional Gas", False),
        ("Fictional Electric II", "", False),
    ],
)
def test_a_slip_or_a_second_account_does_not_hide_a_tie(own, named, tied):
    disclosures = {"a": ties.Disclosure(["Fictional Electric"], []), "b": ties.Disclosure([own], [named])}
    assert ties.groups(disclosures) == ([["a", "b"]] if tied else [])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('at_least = "BB-"', 'at_least = "BX"', "is not a long-term rating"),
        ('asks = ["offer", "associations"]', 'asks = ["associations"]', '"offer" belongs in Part 2'),
        ('asks = ["offer", "associations"]', 'asks = ["offer", "company"]', "Part 1 already asks"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(rulebook.RulebookError) as refusal:
        rulebook.check(rulebook.builtin_text("aep-ohio").replace(old, new))
    assert cause in refusal.value.problems[0].message
