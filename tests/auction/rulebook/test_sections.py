"""Other apps keep their own tables in the same file."""

import subprocess
import sys
from decimal import Decimal

import pytest

from auction.rulebook import Money, Rules, Section, builtin, check, load
from auction.rulebook.base import SECTIONS
from harness.services import ROOT
from tests.auction.rulebook.support import problems

BASE = builtin("aes-ohio").text.partition("[clock.reporting]")
CORE = (
    BASE[0]
    + "[clock.reporting]\nmeasure = 'total'\nfloor_is_secret = true\nbands = [{start = 1, width = 5}]\n"
    + "[clock.decrements]\nleast_percent = 1\nmost_percent = 2\npublished = false\nannounce_override = false\n"
    + "excess_in = 'percent'\ntable = [{from_round = 1, from_excess = 0, percent = 1}]\n"
)
LAST = CORE.count("\n")


@pytest.fixture
def parking():
    class Bay(Rules):
        fee: Money
        days: tuple[int, ...] = ()

    class Parking(Section):
        KEY = "parking"
        bays: tuple[Bay, ...]
        by_floor: dict[int, bool] = {}

    yield Parking
    del SECTIONS["parking"]


def test_a_section_is_read_once_and_only_when_asked_for(parking):
    rulebook = check(CORE + "[parking]\nbays = [{fee = 2.5}]\nby_floor = {1 = true}")
    assert rulebook.section(parking).bays[0].fee == Decimal("2.50")
    assert rulebook.section(parking).by_floor == {1: True}
    assert rulebook.section(parking) is rulebook.section(parking)
    assert check(CORE).section(parking) is None


def test_a_faulty_section_loads_but_fails_the_upload_check(parking):
    text = CORE + "[[parking.bays]]\nfee = 1\n[[parking.bays]]\nfee = 1\nday = 3\ndays = [true]"
    expected = [
        ("parking.bays[2].day", LAST + 5, "Unknown key. Did you mean days?"),
        ("parking.bays[2].days[1]", LAST + 6, "Write a whole number, without quotes."),
    ]
    assert problems(text, check) == expected
    assert problems(parking, load(text).section) == expected


def test_an_unknown_table_loads_but_fails_the_upload_check(parking):
    text = CORE + "[parkng]\nbays = []"
    assert load(text).name == "aes-ohio"
    assert problems(text, check) == [("parkng", LAST + 1, "Unknown table. Did you mean parking?")]


def test_every_built_in_passes_the_check_without_django():
    code = """
import sys
from auction.rulebook import builtin_names, builtin_text, check
assert len([check(builtin_text(name)) for name in builtin_names()]) >= 5
assert "django" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
