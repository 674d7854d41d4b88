"""Seeded auctions with revisions and rulings: every page, reply and document gives the replayed record's figures."""

import io
import json
import random
import re
import zipfile
from collections import Counter
from datetime import timedelta
from decimal import Decimal as D

import pytest
from django.utils import timezone
from openpyxl import load_workbook

from backbone import clock
from backbone.formatting import figure, moment, money
from bidding.capacity import selectors
from bidding.capacity.services import resources, rulings, window
from clearing.replay import replay
from documents.record.verifier import verify
from reporting.commission.review import services as review
from tests.bidding.capacity.support import Kind, Market, pdf_text, read
from tests.bidding.capacity.test_api import Seller
from tests.documents.record import second_verifier
from tests.support.world import signed_in

# What happens to a planned unit that is priced too high, or too low. Each seed deals them out afresh.
HIGH = ("revised", "corrected", "void", "unrevised")
LOW = ("pass", "raise", "remove", "replace")


def play(rng, travel):
    market = Market(sellers=4)
    market.auction.products.update(requirement_mw=rng.choice([D(700), D(1500)]))
    act = {"actor": market.actor, "auction": market.auction}
    for code in market.seats:
        market.resource(code, f"Unit {code}", 200, outage=rng.randint(0, 9), cost=rng.randint(40, 140))
        market.resource(code, f"High {code}", 100, Kind.PLANNED)
        market.resource(code, f"Low {code}", 100, Kind.PLANNED)
    spare = market.resource("A", "Spare", 10, approve=False)
    resources.review_resource(actor=market.actor, resource=spare, version=1, approve=False, reason="No such unit")
    market.open()

    def row(name, least, most):
        return name, f"{rng.randint(500, 900) / 10}", f"{rng.randint(least * 100, most * 100) / 100:.2f}"

    for code in market.seats:
        unit = f"Unit {code}"
        market.offer(
            code, row(unit, 50, 90), row(unit, 91, 260), row(f"High {code}", 225, 240), row(f"Low {code}", 1, 99)
        )
    window.call_timeout(**act, reason="A storm")
    window.resume(**act, closes_at=market.window.closes_at + timedelta(hours=1), reason="It has passed")
    market.close(travel)
    rulings.set_affiliates(**act, groups={market.seats["A"]: "Oak", market.seats["B"]: "Oak"}, reason="One parent")
    for code, high, low in zip(market.seats, rng.sample(HIGH, 4), rng.sample(LOW, 4), strict=True):
        market.rule(f"Low {code}", low, str(rng.randint(128, 239)))
        finding = market.rule(f"High {code}", "revise", "220")
        for _ in range({"unrevised": 0, "corrected": 2}.get(high, 1)):
            market.offer(code, (f"High {code}", str(rng.randint(20, 50)), str(rng.randint(130, 220))), revises=finding)
        if high == "void":
            market.rule(f"High {code}", "pass")
    rulings.judge_package(actor=market.actor, seat=market.seats[rng.choice("BCD")], accept=False, reason="Unsigned")
    travel(hours=25)
    market.clear()
    return market


class Replayed:
    """The figures, from the exported record alone."""

    def __init__(self, market):
        record = signed_in(market.commission).get(market.url("commission:record-file")).content
        verify(record)
        second_verifier.check(record)
        self.scenario = json.loads(zipfile.ZipFile(io.BytesIO(record)).read("scenario.json"))
        result = replay(self.scenario)
        self.price, self.unfilled = D(result["price"]), D(result["unfilled"])
        self.won = {tuple(award["offer"].split("/")): D(award["mw"]) for award in result["awards"]}
        self.cleared = sum(self.won.values())
        self.blocks = {
            tuple(offer["id"].split("/")): [{"mw": b["mw"], "price": b["price"]} for b in offer["blocks"]]
            for offer in self.scenario["offers"]
        }
        self.counted = Counter()
        for (code, _), blocks in self.blocks.items():
            self.counted[code] += sum(D(block["mw"]) for block in blocks)
        self.offered = self.counted.total()

    def of(self, code, figures):
        return {name: value for (seller, name), value in figures.items() if seller == code}

    def table(self, code):
        rows = [
            f"{name} " + " ".join(f"{n} {b['mw']} {money(b['price'])}" for n, b in enumerate(blocks, 1))
            for name, blocks in self.of(code, self.blocks).items()
        ]
        return f"($/MW-day) {' '.join(rows)} Total {figure(self.counted[code], 1)}"


def check_sellers(market, truth):
    book = read(market, market.commission, "capacity:book", code=market.year.code)
    assert f"{figure(truth.offered, 1)} MW counts" in book
    for code, trader in market.traders.items():
        home, state = read(market, trader, "capacity:home"), Seller(market, trader).state()
        counted, won = state["years"][0]["counted"], truth.of(code, truth.won)
        assert {lot["resource"]: lot["blocks"] for lot in counted["lots"]} == truth.of(code, truth.blocks)
        if truth.counted[code]:
            assert truth.table(code) in home and truth.table(code) in book
        else:
            assert "your offer is rejected" in home and counted["status"] == "rejected"
        assert ("your offer is confirmed" in home) == (
            counted["lots"] == state["years"][0]["offer"]["lots"] and not counted["changes"]
        )
        assert state["awards"] == []
        told = {each["resource"]: (D(each["mw"]), D(each["price"])) for each in state["provisional_awards"]}
        assert told == {name: (mw, truth.price) for name, mw in won.items()}
        result = read(market, trader, "capacity:result")
        assert f"Cleared {figure(sum(won.values()), 1)} MW" in result
        assert (money(truth.price) in result) == bool(won)
        assert not re.search(f"(Unit|High|Low) [^{code}]\\b", home + result + json.dumps(state))


def check_officials(market, truth):
    totals = f"{money(truth.price)} /MW-day Cleared {figure(truth.cleared, 1)} MW Offered and counted "
    totals += f"{figure(truth.offered, 1)} MW Unfilled {figure(truth.unfilled, 1)} MW"
    for official in (market.manager, market.monitor, market.commission, market.utility):
        result = read(market, official, "capacity:result")
        assert totals in result
        assert all(f"{market.seats[code]} {name} {figure(mw, 1)}" in result for (code, name), mw in truth.won.items())
    assert f"{figure(truth.offered, 1)} MW offered" in read(market, market.commission, "commission:review")


def check_report(market, truth):
    client = signed_in(market.commission)
    book = load_workbook(io.BytesIO(client.get(market.url("commission:workbook")).content))
    rows = {sheet.title: [[str(cell) for cell in row if cell is not None] for row in sheet.values] for sheet in book}
    (year,) = (row for row in rows["Delivery years"] if row[:1] == [market.year.name])
    figures = [truth.price, D(truth.scenario["requirement"]), truth.offered, truth.cleared, truth.unfilled]
    assert [D(cell) for cell in year[1:]] == figures
    awards = {row[2]: (D(row[3]), D(row[4])) for row in rows["Awards"] if row[:1] == [market.year.name]}
    assert awards == {name: (mw, truth.price) for (_, name), mw in truth.won.items()}
    names = {str(seat): code for code, seat in market.seats.items()}
    changed = [row for row in rows["Offers changed or left out"] if row[:1] == [market.year.name]]
    assert changed and all(D(row[3]) == truth.counted[names[row[1]]] for row in changed)
    for finding in selectors.findings(market.auction):
        (row,) = (row for row in rows["Monitor's rulings"] if finding.resource.name in row)
        assert row[-1].startswith("As the tariff says.") and (finding.price is None or D(row[-2]) == finding.price)
    with timezone.override(market.auction.zone):
        assert ["Closed", moment(market.window.closed_at)] in rows["Summary"]
    assert {"A storm", "It has passed"} <= {row[-1] for row in rows["Pauses"] if row}
    report = pdf_text(client.get(market.url("commission:report")))
    assert " ".join([figure(truth.price, 2), *(figure(mw, 1) for mw in figures[1:])]) in report
    assert all(f"{name} {figure(mw, 1)} {figure(truth.price, 2)}" in report for (_, name), mw in truth.won.items())
    assert "Acorn Power + Bramble Energy" in str(rows["Interventions"])
    assert not re.search(r"[0-9a-f]{8}-[0-9a-f]{4}-", str(rows))


@pytest.mark.parametrize("seed", [1, 2])
def test_every_role_reads_the_figures_of_the_replayed_record(db, travel, seed):
    market = play(random.Random(seed), travel)
    truth = Replayed(market)
    check_sellers(market, truth)
    check_officials(market, truth)
    check_report(market, truth)
    market.certify()
    travel(to=clock.now() + timedelta(days=8))
    review.release(actor=market.actor, auction=market.auction)
    public = f"{money(truth.price)} {figure(truth.offered, 1)} {figure(truth.cleared, 1)}"
    assert public in read(market, None, "public:results")
