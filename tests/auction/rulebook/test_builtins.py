"""The built-in rulebooks say what their filings say."""

import re
import subprocess
import sys
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest
from pydantic import ValidationError

from auction.rulebook import Rulebook, builtin, builtin_names, builtin_text, load
from auction.rulebook.lines import key_lines
from auction.rulebook.problems import _models_in, parse
from tests.auction.rulebook.support import CLOCKS, problems

ROOT = Path(__file__).parents[3]
SOURCE = re.compile(
    r"#.*(our default|published:|§ ?\d|\b[IVX]+\.[A-Z\d]"
    r"|\b(Article|Section|Appendix|Attachment|Exhibit) [A-Z\d]|\b\d+\.\d)"
)


def uncited(text):
    """Keys with no source on their line. A list written over several lines is cited at either end, or row by row."""
    lines, rows = key_lines(text), text.split("\n")
    starts = sorted({*lines.values(), len(rows) + 1})
    cited = set()
    for start, stop in pairwise(starts):
        if any(SOURCE.search(row) and not row.lstrip().startswith("#") for row in rows[start - 1 : stop - 1]):
            cited.add(start)

    def walk(value, path):
        if path and lines[path] in cited and "=" in rows[lines[path] - 1]:
            return
        if isinstance(value, dict | list) and value:
            for key, child in value.items() if isinstance(value, dict) else enumerate(value):
                yield from walk(child, (*path, key))
        elif lines[path] not in cited:
            yield path

    return list(walk(parse(text), ()))


def test_there_are_six_each_under_its_own_name():
    assert set(builtin_names()) == {*CLOCKS, "atsi-frr", "ohio-pipp"}
    assert [builtin(name).name for name in builtin_names()] == list(builtin_names())


@pytest.mark.parametrize("name", builtin_names())
def test_every_value_cites_its_section_or_is_marked_as_ours(name):
    assert uncited(builtin_text(name)) == []


def test_a_value_without_a_source_is_noticed():
    text = "a = 1  # §5\nb = 2\n# III.F\nc = 3  # a remark\nd = [\n  {x = 1},  # our default\n  {x = 2},\n]\n"
    assert uncited(text) == [("b",), ("c",), ("d", 1, "x")]


def test_an_unknown_name_gets_a_suggestion():
    assert "Did you mean aep-ohio?" in problems("aep-oho", builtin)[0].message
    assert "Unknown rulebook" in problems("../../pyproject", builtin)[0].message


@pytest.mark.parametrize(("name", "other"), [("firstenergy-2008", "winter"), ("firstenergy", "non-summer")])
def test_seasonal_prices_match_example_1(name, other):
    assert builtin(name).seasonal_prices(Decimal("60.00")) == {"summer": Decimal("67.08"), other: Decimal("57.49")}


def test_september_is_summer_only_for_aep_and_aes_has_no_seasons():
    assert builtin("firstenergy-2008").factor_for(8) == Decimal("1.1180")
    assert builtin("firstenergy-2008").factor_for(9) == Decimal("0.9581")
    assert builtin("aep-ohio").factor_for(9) > 1 > builtin("aep-ohio").factor_for(10)
    assert builtin("aes-ohio").factor_for(7) == 1
    assert builtin("aes-ohio").seasonal_prices(Decimal(60)) == {}


def test_the_format_follows_the_number_of_products():
    assert {name: (builtin(name).format_for(1), builtin(name).format_for(3)) for name in builtin_names()} == {
        "firstenergy-2008": ("exit-price", "exit-price"),
        "firstenergy": ("sealed-finish", "rollback"),
        "aes-ohio": ("sealed-finish", "rollback"),
        "aep-ohio": ("exit-price", "exit-price"),
        "ohio-pipp": ("sealed-bid", "sealed-bid"),
        "atsi-frr": ("capacity", "capacity"),
    }


def test_products_match_the_filings():
    assert [product.target for product in builtin("firstenergy-2008").products] == [38, 39, 38]
    capacity = builtin("atsi-frr")
    assert [(year.requirement_mw, year.target) for year in capacity.products] == [
        (Decimal("12583.2"), 0),
        (Decimal("13038.7"), 0),
    ]
    assert capacity.clock is None


@pytest.mark.parametrize(("minutes", "window"), [(8, 180), (14, 420), (10, 300), (5, 0), (1, 0)])
def test_the_recess_window_matches_the_2008_examples(minutes, window):
    assert builtin("firstenergy-2008").clock.recesses.request_window(minutes * 60) == window


def test_a_loaded_rulebook_is_shared_and_so_cannot_be_changed():
    rulebook = builtin("aep-ohio")
    assert load(rulebook.text) is rulebook
    with pytest.raises(ValidationError):
        rulebook.clock.extensions.allowed = 9


def test_rulebooks_load_without_django():
    code = "import sys, auction.rulebook.describe as d, auction.rulebook as r; r.builtin('aep-ohio'); "
    subprocess.run([sys.executable, "-c", code + "assert 'django' not in sys.modules"], cwd=ROOT, check=True)


def test_the_reference_names_every_key():
    def keys(model):
        for name, field in model.model_fields.items():
            yield name
            for nested in _models_in(field.annotation):
                yield from keys(nested)

    quoted = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/reference/rulebook.md").read_text(encoding="utf-8")))
    assert set(keys(Rulebook)) - set(re.findall(r"\w+", quoted)) == set()
