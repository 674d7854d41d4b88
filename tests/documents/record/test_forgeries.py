"""A manager who holds the key changes the record, and covers up more and more of it."""

import pytest
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from clearing.lottery import commitment
from documents.record import keys
from documents.record.problems import RecordError
from reporting.commission.evidence.signing import signing_key
from tests.documents.record.forgery import Forgery
from tests.documents.record.second_verifier import check
from tests.support.verifiers import verify

LATE, EARLY = "2999-01-01T00:00:00.000000Z", "2001-01-01T00:00:00.000000Z"


def problem(content, **options):
    with pytest.raises(RecordError) as error:
        verify(content, **options)
    return str(error.value)


def last_bid(forgery, bidder="A"):
    return forgery.find("bid-confirmed", bidder=bidder, round=3)


def every(values, value):
    values.update(dict.fromkeys(values, value))


def change_bid(forgery):
    (withdrawal,) = last_bid(forgery)["body"]["bid"]["withdraw"].values()
    withdrawal["exit_price"] = "73.98"


def drop_bid(forgery):
    forgery.entries.remove(last_bid(forgery))


def reorder(forgery):
    forgery.swap(*[e for e in forgery.entries if e["kind"] == "bid-confirmed" and e["body"]["bidder"] == "A"][:2])


def swap_seed(forgery):
    forgery.files["seed.json"]["seed"] = forgery.files["scenario.json"]["seed"] = "a luckier seed"


def change_award(forgery):
    forgery.files["result.json"]["awards"][0]["price"] = "99.00"


def change_recorded_award(forgery):
    forgery.find("auction-closed")["body"]["awards"][0]["price"] = "99.00"


@pytest.mark.parametrize(
    ("edit", "signed_again", "relinked"),
    [
        (
            change_bid,
            "that chain was rewritten",
            "scenario.json does not follow from the recorded acts: rounds[2].bids.A",
        ),
        (drop_bid, "which is missing", "rounds[2].bids.A is {"),
        (reorder, "missing or out of order", "is stamped before the bid that it replaces"),
        (swap_seed, "the seed does not match", "the seed does not match"),
        (change_award, 'awards[0].price is "99.00"', "result.json is not what a replay gives"),
        (change_recorded_award, "one of the two was changed", "the recorded awards are not what the bids give"),
    ],
)
def test_a_change_fails_however_it_is_covered_up(clock, edit, signed_again, relinked):
    forgery = Forgery(clock.record)
    assert verify(forgery.unsigned()) == verify(forgery.relink().signed())
    edit(forgery)

    assert "does not match its hash in the manifest" in problem(forgery.unsigned())
    assert "manifest.json does not match its signature" in problem(forgery.unsigned(hashes=True))
    with pytest.raises(InvalidSignature):
        check(forgery.unsigned(hashes=True))
    assert signed_again in problem(forgery.signed())
    assert relinked in problem(forgery.relink().signed())
    with pytest.raises(AssertionError):
        check(forgery.signed())


def put(kind, where=(), **values):
    return lambda forgery: forgery.find(kind, **dict(where))["body"].update(values)


def without(kind):
    return lambda forgery: forgery.entries.remove(forgery.find(kind))


def leave_out(forgery):
    bid = last_bid(forgery)
    forgery.find("round-closed", round_id=bid["body"]["round_id"])["body"]["heads"][bid["chain"]]["number"] -= 1


def illegal_bid(forgery):
    every(last_bid(forgery)["body"]["bid"]["tranches"], 9)
    every(forgery.files["scenario.json"]["rounds"][2]["bids"]["A"]["tranches"], 9)


def bid_after_removal(forgery):
    forgery.find("bidder-removed")["at"] = EARLY


def hide_the_bids(forgery):
    forgery.manifest["sealed"] = True
    forgery.entries = [entry for entry in forgery.entries if entry["chain"] == "auction"]
    forgery.relink = lambda: forgery


def scenario(edit):
    return lambda forgery: edit(forgery.files["scenario.json"])


CLOCK_EDITS = {
    "was confirmed, but left out of round 3": leave_out,
    "is stamped after the deadline of round 3": lambda f: last_bid(f).update(at=LATE),
    "is stamped after that bidder was removed": bid_after_removal,
    "is not in that bidder's chain": lambda f: last_bid(f)["body"].update(bidder="B"),
    "is for a round that was never opened": lambda f: last_bid(f)["body"].update(round_id="another"),
    "was written before round 3 opened": lambda f: f.find("bid-confirmed", bidder="B")["body"].update(
        last_bid(f, "B")["body"]
    ),
    "a replay refuses the bid of A in round 3": illegal_bid,
    "round 1 did not close at the deadline": without("schedule-changed"),
    "the volume reduction published in round 1 is not the one recorded": without("volume-cut"),
    "voids a round that is not the latest": without("round-voided"),
    "publishes round 1 before it closed": without("round-closed"),
    "round 2 opened before round 1 was published": without("round-published"),
    "the prices of round 2 are not those announced": put("round-opened", {"round": 2}, prices={}),
    "the targets of round 2 do not follow": put("round-opened", {"round": 2}, targets={}),
    "the published result of round 1 is not what the bids give": put("round-published", result={}),
    "bidders[0].eligibility is 9, but should be 8": scenario(lambda s: s["bidders"][0].update(eligibility=9)),
    "bidders[0].eligibility is 8.0, but should be 8": scenario(lambda s: s["bidders"][0].update(eligibility=8.0)),
    "rounds[0].targets is absent": scenario(lambda s: s["rounds"][0].pop("targets")),
    "rounds[1].prices": scenario(lambda s: every(s["rounds"][1]["prices"], "74.50")),
    "rulebook.toml is not the rulebook": lambda f: f.files.update({"rulebook.toml": b"# Other rules"}),
    "no key was published": without("key-published"),
    "seed.json is missing": lambda f: f.files.pop("seed.json"),
    "holds result.json, and an auction that has not closed": without("auction-closed"),
    "does not end with this export": lambda f: f.entries.pop(),
    "no head covers": lambda f: f.entries.append({**last_bid(f), "kind": "message", "number": 99}),
    "does not belong in that chain": lambda f: last_bid(f).update(kind="auction-opened"),
    "has less of chain": put("auction-closed", heads={}),
    "belongs to another auction": lambda f: f.manifest.update(auction="another"),
    "the companies' chains are withheld": hide_the_bids,
}
CAPACITY_EDITS = {
    "scenario.json does not follow": lambda f: f.find("offer-confirmed", bidder="B")["body"]["lots"][0]["blocks"].pop(),
    "scenario.json does not follow from the recorded acts: offers[0].blocks[0].cost": put("cost-agreed", cost="81.00"),
    "offers[2].seller": without("affiliates-set"),
    "offers[3] is absent": without("package-rejected"),
    "is stamped after the window closed": lambda f: f.find("offer-confirmed").update(at=LATE),
    "is not in its seller's chain": put("package-rejected", bidder="A"),
    "answers no ruling that calls for one": without("offer-ruled"),
    "is stamped after the time to revise ended": put("offer-ruled", until=EARLY),
    "was written after the clearing started": lambda f: f.swap(f.find("affiliates-set"), f.find("clearing-started")),
    "a year's recorded result is not what the offers give": put("year-cleared", result={}),
    "the recorded awards are not what the offers give": change_recorded_award,
    "result.json is not what a replay gives": lambda f: f.files["result.json"].update(price="1.00"),
    "the seed does not match": lambda f: f.files["seed.json"].update(seed="another"),
    'cost: must be a decimal in quotes, such as "74.20"': put("cost-agreed", cost="1e999999999"),
}


@pytest.mark.parametrize(
    ("played", "expected"),
    [*(("clock", each) for each in CLOCK_EDITS), *(("capacity", each) for each in CAPACITY_EDITS)],
)
def test_acts_that_contradict_each_other_fail_in_perfect_chains(played, expected, clock, capacity):
    forgery = Forgery((clock if played == "clock" else capacity).record)

    (CLOCK_EDITS if played == "clock" else CAPACITY_EDITS)[expected](forgery)

    assert expected in problem(forgery.relink().signed())


def rebuild_with_changed_bid(forgery):
    change_bid(forgery)
    forgery.files["scenario.json"]["rounds"][2]["bids"]["A"] = last_bid(forgery)["body"]["bid"]


def rebuild_with_dropped_bid(forgery):
    drop_bid(forgery)
    del forgery.files["scenario.json"]["rounds"][2]["bids"]["A"]


def rebuild_with_other_seed(forgery):
    swap_seed(forgery)
    opened = forgery.find("auction-opened")["body"]
    products = [product["id"] for product in opened["setup"]["products"]]
    opened["commitment"] = forgery.files["seed.json"]["commitment"] = commitment("a luckier seed", "ABC", products)


def rebuild_with_other_price(forgery):
    every(forgery.files["scenario.json"]["rounds"][2]["prices"], "60.00")
    for entry in forgery.entries:
        if entry["kind"] == "round-opened" and entry["body"]["round"] == 3:
            every(entry["body"]["prices"], "60.00")
        if entry["kind"] == "round-published" and entry["body"]["round"] == 2:
            every(entry["body"]["report"]["next_prices"], "60.00")


@pytest.mark.parametrize(
    ("rebuild", "expected"),
    [
        (rebuild_with_changed_bid, "was altered since its receipt: body.bid.withdraw."),
        (rebuild_with_dropped_bid, "was dropped: it has a signed receipt"),
        (lambda f: f.entries.remove(f.find("bid-confirmed", bidder="A")), "an entry before bid"),
        (rebuild_with_other_seed, "the lottery was changed since the receipt"),
        (rebuild_with_other_price, "the prices of round 3 were changed since the receipt"),
    ],
)
def test_only_a_receipt_catches_a_record_rebuilt_whole(clock, rebuild, expected):
    forgery = Forgery(clock.record)
    rebuild(forgery)
    rebuilt = forgery.recalculate().relink().signed()

    assert verify(rebuilt).caveat == ""
    assert expected in problem(rebuilt, receipt=clock.receipts["counts"])


def test_a_receipt_catches_a_rebuilt_extract(clock, capacity):
    for exports in (clock, capacity):
        forgery = Forgery(exports.extract)
        forgery.entries.remove(forgery.confirmed(exports.confirmations["counts"]))
        rebuilt = forgery.relink().signed()

        assert verify(rebuilt)
        assert "was dropped" in problem(rebuilt, receipt=exports.receipts["counts"])


def test_another_key_is_caught_by_the_opening_a_pin_or_a_receipt(clock):
    other, forgery = Ed25519PrivateKey.generate(), Forgery(clock.record)
    assert "not signed by the key published" in problem(forgery.signed(other))

    forgery.find("key-published")["body"]["key"] = keys.public_hex(other)
    rebuilt = forgery.relink().signed(other)

    assert verify(rebuilt).fingerprint != verify(clock.record).fingerprint
    assert "signed by another key than the one given" in problem(rebuilt, key=keys.public_pem(signing_key()))
    assert "the receipt is signed by another key" in problem(rebuilt, receipt=clock.receipts["counts"])
