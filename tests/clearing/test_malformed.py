import copy
import json
import random
from pathlib import Path

import pytest

from clearing import fields, lottery
from clearing import replay as replay_module
from clearing.replay import replay
from clearing.report import report
from clearing.scenario import ScenarioError, parse_scenario

SCENARIOS = Path(__file__).parents[1] / "scenarios"
CLOCK, SEALED, CAPACITY = "exit-volume-cut", "sealed-reservation", "capacity-tie"
BID = "rounds[1].bids.A"
MISSING = object()


def load(name):
    return json.loads((SCENARIOS / f"{name}.json").read_text())


def changed(name, path, value):
    data = node = load(name)
    *parents, last = (int(key) if key.isdigit() else key for key in path.replace("[", ".").replace("]", "").split("."))
    for key in parents:
        node = node[key]
    if value is MISSING:
        del node[last]
    else:
        node[last] = value
    return data


@pytest.mark.parametrize(
    ("name", "path", "value", "problem"),
    [
        (CLOCK, "format", "dutch", "one of"),
        (CLOCK, "seed", MISSING, "missing"),
        (CLOCK, "seed", 7, "text"),
        (CLOCK, "seed", "\ud800", "Unicode"),
        (CLOCK, "note", [], "text"),
        (CLOCK, "products", [], "at least one"),
        (CLOCK, "products[0].target", True, "whole number"),
        (CLOCK, "products[0].target", 10.0, "whole number"),
        (CLOCK, "products[0].target", "10", "whole number"),
        (CLOCK, "products[0].target", 10**16, "limit"),
        (CLOCK, "products[0].reservation_price", 80, "in quotes"),
        (CLOCK, "products[0].reservation_prise", "80.00", 'did you mean "reservation_price"'),
        (CLOCK, "bidders[1].id", "A", "repeats"),
        (CLOCK, "bidders[1].eligibility", -1, "0 or more"),
        (CLOCK, "closing", {"rounds": 1, "free_percent": "5"}, "rollback"),
        (CLOCK, "rounds", {}, "a list"),
        (CLOCK, "rounds[1].bids", MISSING, "missing"),
        (CLOCK, "rounds[1].bids.Z", {"tranches": {}}, "not a bidder"),
        (CLOCK, "rounds[1].prices.17-month", MISSING, "missing"),
        (CLOCK, "rounds[1].prices.other", "1.00", "not a product"),
        *(
            (CLOCK, "rounds[1].prices.17-month", price, "in quotes")
            for price in (39.0, float("nan"), "NaN", "Infinity", "3.9e1", "39,00", " 39", "3_9", "٣٩", "39\n", None)
        ),
        (CLOCK, "rounds[1].prices.17-month", "39.001", "fraction of a cent"),
        (CLOCK, "rounds[1].prices.17-month", "-1.00", "0 or more"),
        (CLOCK, "rounds[1].prices.17-month", "9" * 40, "limit"),
        (CLOCK, "rounds[0].targets.17-month", 11, "raises"),
        (CLOCK, f"{BID}.tranches", MISSING, "missing"),
        (CLOCK, f"{BID}.tranches.17-month", -1, "0 or more"),
        (CLOCK, f"{BID}.withdraw.17-month.exit_price", "39.505", "fraction of a cent"),
        (CLOCK, f"{BID}.priorities", "17-month", "a list"),
        ("exit-example-9", "rounds[1].bids.B.priorities[0]", "other", "one of"),
        ("rollback-second-closing-rule", "closing.rounds", 0, "1 or more"),
        (SEALED, "products", [{"id": "P", "target": 1}, {"id": "Q", "target": 1}], "exactly one"),
        (SEALED, "sealed.Z", [], "not a bidder"),
        (SEALED, "sealed.A[0].price", 62.0, "in quotes"),
        (CAPACITY, "requirement", "1.25", "0.1 MW"),
        (CAPACITY, "closing", {}, "rollback"),
        (CAPACITY, "cap_factor", "0", "above 0"),
        (CAPACITY, "offers[1].id", "resource-1", "repeats"),
        (CAPACITY, "offers[1].type", "nuclear", "one of"),
        (CAPACITY, "offers[1].blocks[0].mw", "0.0", "above 0"),
        (CAPACITY, "offers[1].blocks[0].price", MISSING, "missing"),
    ],
)
def test_the_faulty_field_is_named(name, path, value, problem):
    with pytest.raises(ScenarioError, match=problem) as raised:
        replay(changed(name, path, value))
    assert raised.value.field == path


def test_a_target_cannot_go_back_up_after_a_cut():
    with pytest.raises(ScenarioError, match="from 6 to 7"):
        replay(changed(CLOCK, "rounds[1].targets", {"17-month": 7}))


def test_a_fault_after_a_broken_rule_still_makes_the_file_malformed():
    data = load("refused-going-price")
    data["rounds"].append({"prices": {}, "bids": {}})
    with pytest.raises(ScenarioError, match=r"rounds\[2\]"):
        replay(data)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (b"", "empty"),
        (b"[]", "must be an object"),
        (b'{\n"format": }', "line 2, column 11"),
        (b'{"format": "caf\xe9"}', "UTF-8"),
        (b'{"format": "capacity", "format": "rollback"}', "format: is repeated"),
        (json.dumps(load(CLOCK)).replace('"B": {', '"A": {').encode(), r"rounds\[0\].bids.A: is repeated"),
        (b"[" * 200_000, "nested too deeply"),
        (b'{"format": ' + b"9" * 5000 + b"}", "too many digits"),
    ],
    ids=range(8),
)
def test_an_unreadable_file_says_why(content, problem):
    with pytest.raises(ScenarioError, match=problem):
        replay(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_file_from_windows_reads_like_a_clean_one(encoding):
    content = json.dumps(load(CLOCK), indent=1).replace("\n", "\r\n").encode(encoding)
    assert replay(content) == load(f"{CLOCK}.expected")


@pytest.mark.parametrize(
    ("path", "value"),
    [("rounds[1].prices.17-month", "39"), ("rounds[1].prices.17-month", "39.000"), ("sealed", None), ("author", "x")],
)
def test_harmless_spellings_change_nothing(path, value):
    assert replay(changed(CLOCK, path, value)) == load(f"{CLOCK}.expected")


def huge(second_exit_price):
    bids = {b: {"tranches": {"P": 10**12}} for b in "AB"}
    leaving = {
        bidder: {"tranches": {}, "withdraw": {"P": {"tranches": 10**12, "exit_price": price}}}
        for bidder, price in (("A", "9.50"), ("B", second_exit_price))
    }
    return {
        "format": "exit-price",
        "seed": "s",
        "products": [{"id": "P", "target": 10**12}],
        "bidders": [{"id": b, "eligibility": 10**12} for b in "AB"],
        "rounds": [{"prices": {"P": "10.00"}, "bids": bids}, {"prices": {"P": "9.00"}, "bids": leaving}],
    }


def test_huge_quantities_clear_unless_they_need_a_ticket_each():
    assert replay(huge("9.60"))["awards"] == [{"product": "P", "bidder": "A", "price": "9.50", "tranches": 10**12}]
    with pytest.raises(ScenarioError, match=r"rounds\[1\]: round 2 needs more than 1,000,000"):
        replay(huge("9.50"))


@pytest.mark.parametrize(
    ("module", "limit"), [(fields, "MAX_FILE_BYTES"), (lottery, "MAX_STEPS"), (replay_module, "MAX_TOTAL_STEPS")]
)
def test_each_limit_is_enforced(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(ScenarioError, match=r"larger than|more than 3 "):
        replay((SCENARIOS / "rollback-cascade.json").read_bytes())


def test_too_many_rounds_for_the_bidders_are_refused_unread():
    data = changed(CLOCK, "bidders", [{"id": str(n), "eligibility": 1} for n in range(1000)])
    with pytest.raises(ScenarioError, match="rounds: has 501 entries; the limit is 500"):
        replay({**data, "rounds": [None] * 501})


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def test_no_damaged_file_ends_in_a_traceback():
    rng = random.Random(0)
    originals = [json.loads(p.read_text()) for p in sorted(SCENARIOS.glob("*.json")) if "expected" not in p.name]
    odd = [None, True, 0, 1, 3, -1, 10**15, 1.5, "", "A", "P", "0", "-0.00", "0.01", "999999999999", "\ud800", [], {}]
    odd += ["rollback", "exit-price", "sealed-finish", "capacity", "0." + "0" * 99 + "1"]
    statuses = set()
    for _ in range(2000):
        data = copy.deepcopy(rng.choice(originals))
        spots = list(places(data))
        (node, key), (other, other_key) = rng.choice(spots), rng.choice(spots)
        if rng.random() < 0.2:
            del node[key]
        else:
            node[key] = copy.deepcopy(other[other_key] if rng.random() < 0.3 else rng.choice(odd))
        content = bytearray(json.dumps(data).encode())
        if rng.random() < 0.1:
            content[rng.randrange(len(content))] = rng.randrange(256)
        try:
            statuses.add(replay(bytes(content))["status"])
            assert report(parse_scenario(bytes(content))).startswith("Format: ")
        except ScenarioError as error:
            assert str(error).isprintable()
            statuses.add("malformed")
    assert statuses >= {"open", "sealed-round", "closed", "refused", "malformed"}
