import re
from pathlib import Path

import pytest

from auction import formats
from auction.commodities import CAPACITY, TRANCHES
from auction.models import Auction
from documents.record.formats import CHECKERS, checker_for
from documents.record.problems import RecordError
from downtick.demo.players import PERFORMERS

ROOT = Path(__file__).parents[2]
PROCEDURES = {format.procedure for format in formats.FORMATS.values()}


def test_each_format_answers_the_three_questions_apart():
    auctions = {name: Auction(format=name) for name in ("rollback", "sealed-bid", "capacity")}
    assert {name: (each.commodity, each.approver.name, each.procedure.step) for name, each in auctions.items()} == {
        "rollback": (TRANCHES, "commission", "round"),
        "sealed-bid": (TRANCHES, "commission", "window"),
        "capacity": (CAPACITY, "market monitor", "window"),
    }
    assert [each.is_clock for each in auctions.values()] == [True, False, False]


def test_an_unknown_format_raises():
    with pytest.raises(formats.UnknownFormat, match="There is no format 'rfp'"):
        Auction(format="rfp").uses(formats.CLOCK)
    with pytest.raises(RecordError, match="'rfp', is not one that this verifier knows"):
        checker_for("rfp")


def test_every_format_has_a_checker_a_performer_and_each_fragment():
    assert set(CHECKERS) == set(formats.FORMATS) and set(PERFORMERS) == PROCEDURES
    templates = ROOT / "templates"
    included = {
        name for path in templates.rglob("*.html") for name in re.findall(r"\.fragments\.(\w+)", path.read_text())
    }
    assert "product_cells" in included
    assert [spec[name] for spec in PROCEDURES for name in included if not (templates / spec[name]).exists()] == []
