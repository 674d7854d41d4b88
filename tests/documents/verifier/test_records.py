"""The page on released records, earlier records and damaged files. Forgeries reach it from their own tests."""

import random
import re
from pathlib import Path

import pytest

from reporting.commission.evidence import archive
from tests.bidding.rfp.support import Rfp
from tests.documents.record import plays
from tests.documents.record.forgery import Forgery, members, zipped
from tests.documents.record.test_bad_input import with_size
from tests.documents.record.test_forgeries import rebuild_with_changed_bid
from tests.released import phrase
from tests.support.verifiers import page, verify

pytestmark = pytest.mark.browser
TESTS = Path(__file__).parents[2]
RELEASED = TESTS / "released/fixtures"


def test_every_test_that_forges_a_record_asks_both_verifiers():
    sources = {path.name: path.read_text() for path in TESTS.rglob("test_*.py")}
    forging = {name: text for name, text in sources.items() if re.search(r"\.(un)?signed\(\)", text)}
    assert "test_forgeries.py" in forging
    assert [name for name, text in forging.items() if "from tests.support.verifiers import" not in text] == []


@pytest.mark.parametrize("name", ["closed", "live", "capacity"])
def test_the_releases_exports(name):
    record, extract, receipt = (
        (RELEASED / f"{name}-{part}").read_bytes() for part in ("record.zip", "extract.zip", "receipt.json")
    )
    for export in (record, extract):
        assert verify(export, receipt=receipt, key=phrase.public_key()).receipt

    together = page.verify({"extract.zip": extract, "receipt.json": receipt, "record.zip": record})

    assert together["proved"][-1].startswith("Nothing was rewritten")
    assert together.get("table", {}).get("rows") == {
        "closed": [["12-month", "$51.06", "25", "0", "5"]],
        "capacity": [["2026-27", "$107.95", "12,583.2", "0.0", "3"]],
    }.get(name)


def test_bidding_that_ended_off_its_deadline_is_pointed_out(clock, capacity):
    def warnings(content):
        return page.verify({"record.zip": content})["warnings"]

    assert warnings(clock.record) == warnings(capacity.record) == []
    for name in ("closed", "capacity"):  # The release's demo did not wait.
        (warning,) = warnings((RELEASED / f"{name}-record.zip").read_bytes())
        assert "did not always end at the announced deadline" in warning


def test_an_earlier_export_exposes_a_record_rebuilt_whole(clock):
    forgery = Forgery(clock.record)
    rebuild_with_changed_bid(forgery)
    forgery.manifest["exported_at"] = forgery.entries[-1]["at"] = "2999-01-01T00:00:00.000000Z"
    rebuilt = forgery.recalculate().relink().signed()
    assert verify(rebuilt).caveat == ""

    for earlier in (clock.record, clock.extract):
        assert "kept.zip: history was rewritten" in page.verify({"new.zip": rebuilt, "kept.zip": earlier})["problem"]
    other = (RELEASED / "live-record.zip").read_bytes()
    assert "of another auction" in page.verify({"new.zip": rebuilt, "kept.zip": other})["problem"]


def test_honest_exports_of_any_two_moments_agree_in_either_order(travel):
    rfp, exports = Rfp(travel), []
    for step in (lambda: None, rfp.first_window, rfp.open, lambda: rfp.bid("A", (2, "73.07")), rfp.close):
        step()
        exports += [archive.build_extract(rfp.seats["A"]), plays.record_of(rfp)]

    for place, earlier in enumerate(exports):
        for later in exports[place + 1 :]:
            files = [("earlier.zip", earlier), ("later.zip", later)]
            report = page.verify(dict(files[::-1] if place % 3 else files))
            assert report["verdict"] == "verified", report
    assert report["table"]["rows"] == [["12-month", "$68.11 to $73.07", "5", "0", "2"]]


def test_damaged_bytes_fail_or_change_nothing(clock):
    def findings(content):
        return page.verify({"extract.zip": bytes(content)}) | {"files": None}

    chance, honest, refused = random.Random(1), findings(clock.extract), 0
    for _ in range(80):
        content = bytearray(clock.extract)
        content[chance.choice([chance.randrange(len(content)), -chance.randint(1, 220)])] = chance.randrange(256)
        report = findings(content)
        assert report == honest or report["verdict"] == "failed"
        refused += report != honest
    assert refused > 40

    bomb = with_size(zipped(members(clock.extract) | {"result.json": bytes(30_000_000)}), 1000)
    assert "the zip is damaged" in findings(bomb)["problem"]
