"""Seeded clock auctions with defaults, revisions, void rounds and a sealed round, read as every role.

What is expected comes only from replaying the scenario in the exported record.
"""

import io
import json
import random
import zipfile
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

import pytest

from accounts.actors import Actor
from bidding import state
from bidding.services import interventions, timing
from clearing.model import Bid, SealedOffer, Withdrawal
from clearing.replay import replay
from documents.record.verifier import verify
from reporting.commission.evidence.archive import build_record
from reporting.commission.review.services import release
from tests.bidding.api.support import Program
from tests.reporting.commission.support import accept, pdf_text
from tests.support.live import Live
from tests.support.tables import page_table, sheet_rows
from tests.support.world import signed_in


def some_bid(live, code, chance):
    round_ = live.round
    before = state.standing_before(round_, live.world.seats[code])
    if round_.is_sealed:
        going, ceiling = round_.previous.prices[live.products[0]], state.sealed_ceiling(round_)
        return [SealedOffer(1, chance.choice([going, ceiling - Decimal("0.5")])) for _ in range(before.dropped)]
    if round_.number == 1:
        return Bid({product: chance.randint(4, 6) for product in live.products})
    faced = state.situation(live.auction, round_, before.position)
    cuts = {product: min(faced.standing(product), chance.randint(0, 3)) for product in sorted(faced.fell)}
    exits = {p: Withdrawal(n, faced.previous_prices[p] - Decimal("0.25")) for p, n in cuts.items() if n}
    tranches = {product: faced.standing(product) - cuts.get(product, 0) for product in live.products}
    return Bid(tranches, exits if live.auction.format == "exit-price" else {})


def play(live, chance):
    """D lets round 2 pass, which is then void and held again, and any sealed round. A revises every bid.

    Where the rulebook allows it, round 1 is run again at higher prices.
    """
    control = {"actor": live.world.actor, "auction": live.auction, "reason": "For the test"}
    while live.auction.status == "live":
        round_ = live.round
        if round_.takes_bids and not round_.is_extended:
            for seat in state.seats_due(round_).order_by("code"):
                for _ in range(0 if seat.code == "D" and round_.number > 1 else 2 if seat.code == "A" else 1):
                    live.bid(seat.code, offer=some_bid(live, seat.code, chance))
        is_first_try = round_.is_cleared and not live.auction.rounds.filter(number=round_.number, is_void=True).exists()
        if is_first_try and not state.why_no_rerun(live.auction, round_):
            timing.rerun_first_round(**control, prices={code: price + 5 for code, price in round_.prices.items()})
            timing.resume(**control)
        elif is_first_try and round_.number == 2:
            timing.go_back(**control)
            timing.resume(**control)
        elif round_.held:
            interventions.release_results(**control)
            live.auction.refresh_from_db()
        else:
            live.reach_deadline()


@dataclass
class Replayed:
    scenario: dict
    result: dict

    def __post_init__(self):
        self.products = [product["id"] for product in self.scenario["products"]]
        self.numbers = range(1, len(self.scenario["rounds"]) + 1)

    def prices(self, number):
        return self.scenario["rounds"][number - 1]["prices"]

    def position(self, number, code):
        return self.result["rounds"][number - 1]["bidders"][code]

    def held(self, number, code, product, kinds=("bid", "withdrawal", "switch", "rollback")):
        holds = self.position(number, code)["holds"]
        return sum(hold["tranches"] for hold in holds if hold["product"] == product and hold["kind"] in kinds)

    def supply(self, number, **kinds):
        return sum(self.held(number, code, product, **kinds) for code in "ABCD" for product in self.products)

    def bid(self, number, code):
        """The one that counted, if any. The default bid is worked out here from the rule."""
        if not self.position(number, code)["default"]:
            return self.scenario["rounds"][number - 1]["bids"].get(code)
        fell = self.result["rounds"][number - 2]["over_subscribed"]
        had = {product: self.held(number - 1, code, product, ("bid", "rollback")) for product in self.products}
        bid = {"tranches": {product: 0 if product in fell else had[product] for product in self.products}}
        if self.scenario["format"] == "exit-price":
            bid["withdraw"] = {p: {"tranches": had[p], "exit_price": self.prices(number - 1)[p]} for p in fell}
        return bid

    def sealed(self, code):
        last, (product,) = self.numbers[-1], self.products
        dropped = self.held(last - 1, code, product) - self.held(last, code, product)
        default = [{"tranches": dropped, "price": self.prices(last - 1)[product]}] if dropped else None
        return self.scenario["sealed"].get(code, default)

    def counted(self, code):
        """By round number, with the sealed round last."""
        bids = {number: self.bid(number, code) for number in self.numbers}
        if "sealed" in self.scenario:
            bids[len(self.numbers) + 1] = self.sealed(code)
        return {number: bid for number, bid in bids.items() if bid}

    def tranches(self, bid):
        return (
            [sum(o["tranches"] for o in bid)]
            if isinstance(bid, list)
            else list(map(bid["tranches"].get, self.products))
        )

    def awards(self, code=None):
        rows = [(a["product"], a["bidder"], a["tranches"], a["price"]) for a in self.result["awards"]]
        return sorted(row for row in rows if code in (None, row[1]))


def in_words(bid):
    if isinstance(bid, list):
        return [f"{o['tranches']} tranche{'s' * (o['tranches'] != 1)} at ${o['price']}" for o in bid]
    leaving = {p: f" ({w['tranches']} withdrawn at ${w['exit_price']})" for p, w in bid.get("withdraw", {}).items()}
    return [f"{product}: {tranches}{leaving.get(product, '')}" for product, tranches in bid["tranches"].items()]


def dollars(figure):
    return f"{figure:.2f}"


def check_officials_pages(world, truth, user):
    client, names = signed_in(user), {code: str(seat) for code, seat in world.seats.items()}
    listed = {
        row[0]: row for row in page_table(client.get(world.url("commission:rounds")), "Rounds") if "Void" not in row[-1]
    }
    every = page_table(client.get(world.url("commission:bids")), "Bids")
    assert {row[4].split()[0] for row in every} == {"Counts", "Replaced", "Void"}
    for code, name in names.items():
        counting = [row[3] for row in reversed(every) if row[2] == name and row[4].startswith("Counts")]
        assert counting == [" ".join(in_words(bid)) for bid in truth.counted(code).values()]
    assert [row[4] for row in every if row[2] == names["D"]].count("Void Default bid") == 1
    for round_ in state.published_rounds(world.auction):
        page = client.get(world.url("commission:round", round_id=round_.id))
        for code, row in zip("ABCD", page_table(page, "Bidders"), strict=True):
            bid = truth.counted(code).get(round_.number)
            assert row[2 : 2 + len(truth.products)] == (
                list(map(str, truth.tranches(bid))) if bid else ["–"] * len(truth.products)
            )
        if not round_.is_sealed:
            supply, excess = truth.supply(round_.number), truth.result["rounds"][round_.number - 1]["excess_supply"]
            prices = [f"${price}" for price in truth.prices(round_.number).values()]
            assert listed[f"Round {round_.number}"][2:-2] == [*prices, str(supply), str(excess)]
            assert f"<dd>{supply} <small>for a target" in page.text
    check_awards(world, truth, client.get(world.url("commission:dashboard")))
    for award in world.auction.awards.all():
        steps = page_table(client.get(world.url("commission:award", award_id=award.id)), "Bids behind the award")
        traced = [row[2] for row in reversed(steps) if len(row) > 1 and row[2] != "None due"]
        for shown, bid in zip(traced, truth.counted(award.seat.code).values(), strict=True):
            assert shown.startswith(" ".join(in_words(bid)))


def check_awards(world, truth, page):
    expected = [
        [name_of(world, p), str(world.seats[code]), str(n), f"${price}"] for p, code, n, price in truth.awards()
    ]
    assert sorted(row[:4] for row in page_table(page, "Awards")) == sorted(expected)


def name_of(world, product):
    return world.auction.products.get(code=product).name


def check_report(world, truth):
    client = signed_in(world.commission)
    book = client.get(world.url("commission:workbook")).content
    paper = pdf_text(client.get(world.url("commission:report")).content)
    for row, number in zip(sheet_rows(book, "Rounds", "Round"), truth.numbers, strict=True):
        supply, bid = truth.supply(number), truth.supply(number, kinds=("bid",))
        assert (row["Supply"], row["Tranches bid"], row["Held at earlier prices"]) == (supply, bid, supply - bid)
        assert (
            f"{number} {' '.join(truth.prices(number).values())} {bid} {row['Target']} {supply - bid} {supply}" in paper
        )
    awards = [(name_of(world, p), str(world.seats[code]), n, price) for p, code, n, price in truth.awards()]
    rows = [
        (*list(row.values())[:3], dollars(row["Price ($/MWh)"])) for row in sheet_rows(book, "Awards", "Product")[:-1]
    ]
    assert sorted(rows) == sorted(awards)
    assert all(" ".join(map(str, award)) in paper for award in awards)
    lines = [row for row in sheet_rows(book, "Bids", "Time") if row["Fate"] == "Counts"]
    for code, seat in world.seats.items():
        counting = {row["Round"]: row["Bid"] for row in lines if row["Bidder"] == str(seat)}
        assert counting == {number: "; ".join(in_words(bid)) for number, bid in truth.counted(code).items()}
    assert f"Round 2 Supplier D {'; '.join(in_words(truth.bid(2, 'D')))}" in paper
    assert ("Round 2", "Round voided") in [
        (row["Round"], row["Act"]) for row in sheet_rows(book, "Interventions", "Time")
    ]
    assert ("Round 2", "Resumed") in [(row["Round"], row["Act"]) for row in sheet_rows(book, "Pauses", "Time")]
    if "sealed" in truth.scenario:
        check_sealed_round(world, truth, sheet_rows(book, "Sealed round", "Bidder")[:-1], paper)
    else:
        assert "Supplier D" in paper.partition("Prices explained")[2].partition("Default bids")[0]
        assert "from its default bid in round 2" in paper


def check_sealed_round(world, truth, rows, paper):
    last, (product,) = truth.numbers[-1], truth.products
    for code, seat in world.seats.items():
        own = {dollars(row["Price ($/MWh)"]): row for row in rows if row["Bidder"] == str(seat)}
        offered, won = Counter(), Counter({price: n for _, _, n, price in truth.awards(code)})
        for offer in truth.sealed(code) or []:
            offered[offer["price"]] += offer["tranches"]
        won[truth.prices(last)[product]] -= truth.held(last, code, product)
        assert {price: (row["Tranches"], row["Bought"]) for price, row in own.items()} == {
            price: (tranches, won[price]) for price, tranches in offered.items()
        }
        how = "Confirmed" if code in truth.scenario["sealed"] else "Default bid"
        assert all(f"{seat} {how} {tranches} {price} {won[price]}" in paper for price, tranches in offered.items())


def check_bidder(world, truth, code):
    client, program, counted = signed_in(world.traders[code]), Program(world, world.traders[code]), truth.counted(code)
    history = page_table(client.get(world.url("portal:history")), "Your rounds as a table")
    rows = [row for row in reversed(history) if "Void" not in row[0]]
    shown = {number: row[2:-2:3] for number, row in enumerate(rows, 1) if row[2] != "–"}
    assert shown == {number: list(map(str, truth.tranches(bid))) for number, bid in counted.items()}
    for number, row in zip(truth.numbers, rows, strict=False):
        assert row[3:-2:3] == [str(truth.held(number, code, product)) for product in truth.products]
        assert row[-1] == str(truth.position(number, code)["eligibility"])

    told = {each["number"]: each["counted"] for each in program.get("history").json() if each["counted"]}
    assert {n: in_words(each["bid"] or each["sealed"]) for n, each in told.items()} == {
        n: in_words(bid) for n, bid in counted.items()
    }
    assert [n for n, each in told.items() if each["is_default"]] == [n for n in counted if code == "D" and n > 1]

    book, totals = client.get(world.url("portal:workbook")).content, Counter()
    for row in sheet_rows(book, "Bids", "Round"):
        if row["Counts"] == "yes":
            totals[row["Round"]] += row["Tranches"]
    assert dict(totals) == {number: sum(truth.tranches(bid)) for number, bid in counted.items()}

    won = [(product, tranches, price) for product, _, tranches, price in truth.awards(code)]
    assert sorted((a["product"], a["tranches"], a["price"]) for a in program.get().json()["result"]["awards"]) == won
    rows = sheet_rows(book, "Awards", "Product")
    assert sorted((row["Product"], row["Tranches"], dollars(row["Price ($/MWh)"])) for row in rows) == won
    on_page = page_table(client.get(world.url("portal:floor")), "Your awards")
    assert sorted(row[:3] for row in on_page) == sorted([name_of(world, p), str(n), f"${price}"] for p, n, price in won)


@pytest.mark.parametrize(
    ("rules", "products", "format_"),
    [("firstenergy-2008", 2, "exit-price"), ("firstenergy", 2, "rollback"), ("aes-ohio", 1, "sealed-finish")],
)
def test_every_role_is_shown_the_figures_of_the_replayed_record(make_world, travel, rules, products, format_):
    world = make_world(rules, products=products, eligibility=[6 * products] * 4)
    world.auction.products.update(target=18 if format_ == "exit-price" else 14)
    play(Live(world, travel), random.Random(3))
    accept(world)
    release(actor=Actor(world.decider), auction=world.auction)
    archive = build_record(world.auction, actor=world.actor)
    assert verify(archive)
    scenario = json.loads(zipfile.ZipFile(io.BytesIO(archive)).read("scenario.json"))
    truth = Replayed(scenario, replay(scenario))
    assert scenario["format"] == format_ and truth.position(2, "D")["default"]
    assert set(truth.prices(1).values()) == {"80.00"} or format_ != "exit-price"
    assert world.auction.rounds.filter(number=1, is_void=True).exists() == (format_ == "exit-price")
    assert "sealed" in scenario or truth.supply(2) > truth.supply(2, kinds=("bid",))

    for official in (world.commission, world.manager):
        check_officials_pages(world, truth, official)
    check_awards(world, truth, signed_in(world.manager).get(world.url("console:console")))
    check_report(world, truth)
    for code in world.seats:
        check_bidder(world, truth, code)
    utility = signed_in(world.utility).get(world.url("commission:utility"))
    check_awards(world, truth, utility)
    prices = [[str(n), *(f"${price}" for price in truth.prices(n).values())] for n in reversed(truth.numbers)]
    assert [row[:-1] for row in page_table(utility, "Completed rounds")] == prices
    public = page_table(signed_in(None).get(world.url("public:results")), "Prices")
    assert {tuple(row[:2]) for row in public} == {(name_of(world, p), f"${price}") for p, _, _, price in truth.awards()}
