import gzip
import re

import pytest

from accounts.actors import SYSTEM
from auction import record
from auction.kinds import KINDS
from auction.models import RecordEntry
from auction.services import messaging
from harness.services import ROOT


@pytest.mark.parametrize(
    ("kind", "body", "for_company", "fault"),
    [
        ("coffee-served", {}, False, "is not declared"),
        ("round-cleared", {}, True, "is declared for the auction's chain"),
        ("bid-confirmed", {}, False, "is declared for a company's chain"),
        ("round-cleared", {"reason": "Why not"}, False, "gives a reason"),
    ],
)
def test_an_entry_that_departs_from_the_table_is_named_and_still_written(world, kind, body, for_company, fault):
    company_id = world.bidder.company_id if for_company else None
    with pytest.warns(UserWarning, match=f'"{kind}" {fault}.*auction/kinds.py'):
        record.append(world.auction, kind, body, actor=SYSTEM, company_id=company_id)
    assert record.entries(world.auction, kind).count() == 1


def test_a_service_that_writes_an_undeclared_kind_fails_its_test(world, monkeypatch):
    monkeypatch.delitem(KINDS, "message")
    with pytest.raises(UserWarning, match='"message" is not declared'):
        messaging.send_message(actor=world.actor, auction=world.auction, body="Good morning")


def test_every_kind_that_the_release_stored_is_declared_and_fits_its_column():
    stored = gzip.decompress((ROOT / "tests/released/fixtures/database.json.gz").read_bytes()).decode()
    kinds = set(re.findall(r'\\"kind\\":\\"([a-z0-9-]+)\\",\\"number', stored))
    assert len(kinds) > 70 and kinds <= set(KINDS)
    assert max(map(len, KINDS)) <= RecordEntry._meta.get_field("kind").max_length
