import json

import pytest

from bidding.services import bids, timing
from clearing.model import Bid
from documents.record.problems import RecordError
from reporting.commission.evidence import archive
from tests.documents.record import plays
from tests.documents.record.forgery import Forgery
from tests.documents.record.second_verifier import check
from tests.support.verifiers import verify
from tests.support.world import signed_in

FATES = {
    "counts": "is here, unchanged, and no later",
    "replaced": "It does not count: it was replaced by ",
    "void": "It does not count: that round was declared void.",
}


def test_a_receipt_says_what_became_of_its_bid(clock, capacity):
    for exports in (clock, capacity):
        for content in (exports.record, exports.extract):
            for name, receipt in exports.receipts.items():
                said = verify(content, receipt=receipt).receipt
                assert exports.confirmations[name] in said and FATES[name] in said
                assert check(content, receipt)


def test_a_receipt_survives_being_saved_again(clock):
    reordered = dict(reversed(json.loads(clock.receipts["counts"]).items()))
    text = json.dumps(reordered, indent="\t").replace("\n", "\r\n")
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert FATES["counts"] in verify(clock.record, receipt=text.encode(encoding)).receipt


def test_a_bidder_cannot_forge_a_receipt_or_use_another_auctions(clock, capacity):
    receipt = clock.receipts["counts"]
    refusals = {
        "the receipt does not match its signature": receipt.replace(b'"round": 3', b'"round": 2'),
        "the receipt repeats the key 'round'": receipt.replace(b'"round": 3', b'"round": 2, "round": 3'),
        "the receipt is in version 2": receipt.replace(b'"version": 1', b'"version": 2'),
        "the receipt is for another auction": capacity.receipts["counts"],
        "the file given as a receipt is not one": Forgery(clock.record).original["manifest.json"],
        "the receipt is not JSON": b"",
    }
    for expected, content in refusals.items():
        with pytest.raises(RecordError, match=expected):
            verify(clock.record, receipt=content)


def test_a_receipt_that_an_export_cannot_hold_accuses_nobody(make_world, travel):
    live = plays.small_clock(make_world, travel)
    earlier = archive.build_extract(live.world.seats["A"])
    receipt = archive.build_receipt(live.bid("A", 8).entry)
    market = plays.Market()
    market.resource("A", "Unit 1", 300, cost=80)
    market.open()
    offer = archive.build_receipt(market.offer("A", ("Unit 1", "300", "120")).entry)

    for content, signed, expected in [
        (earlier, receipt, "its receipt is later than this export"),
        (archive.build_extract(live.world.seats["B"]), receipt, "the receipt is another company's"),
        (plays.record_of(market), offer, "the offers are still sealed"),
    ]:
        with pytest.raises(RecordError, match=expected):
            verify(content, receipt=signed)
    assert FATES["counts"] in verify(archive.build_extract(market.seats["A"]), receipt=offer).receipt


def test_an_extract_is_the_same_whatever_rivals_do(make_world, travel):
    live = plays.small_clock(make_world, travel)
    world = live.world
    receipt = archive.build_receipt(live.bid("A", 8).entry)
    before = Forgery(archive.build_extract(world.seats["A"]))

    live.bid("B", 8)
    live.bid("C", 2)
    live.next_round()
    live.bid("B", 8)
    timing.go_back(**plays.control(live))
    record = Forgery(plays.record_of(world))
    after = Forgery(archive.build_extract(world.seats["A"]))

    assert after.manifest | {"exported_at": None} == before.manifest | {"exported_at": None}
    assert after.names() == {"entries.jsonl"}
    others = [entry for entry in record.entries if entry["chain"] != after.manifest["chain"]]
    secrets = {entry["previous"] for entry in others if entry["number"] > 1} | {world.auction.seed}
    for code in "BC":
        secrets |= {str(world.seats[code].company_id), str(world.seats[code]), world.traders[code].email}
    assert not [secret for secret in secrets if secret in after.text() + receipt.decode()]


def test_the_manager_gets_the_receipt_of_a_backup_bid_only(make_world, travel):
    live = plays.small_clock(make_world, travel)
    world = live.world
    own = live.bid("A", 8)
    call = {"actor": world.actor, "seat": world.seats["A"]}
    review = bids.review(**call, round_id=live.round.id, offer=Bid({live.products[0]: 7}), caller=world.bidder)
    backup = bids.confirm(**call, token=review.token)

    def status(user, confirmation):
        return signed_in(user).get(world.url("commission:receipt", confirmation=confirmation)).status_code

    people = (world.bidder, world.manager, world.rival, world.commission)
    assert [status(user, own.confirmation) for user in people] == [200, 404, 404, 404]
    assert [status(user, backup.confirmation) for user in people] == [200, 200, 404, 404]
    assert status(world.bidder, own.confirmation[:4]) == 404
