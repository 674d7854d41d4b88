"""The simulation itself. It is pure, keeps only running totals, and gives the same answer for the same seed."""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from auction.rulebook import Rulebook
from auction.rulebook.base import cents
from auction.rulebook.decrements import Decrements
from backbone.formatting import counted, money
from bidding import pricing
from clearing import clock as engine
from clearing import model, robots

CAVEAT = "These figures follow from assumed bidders and costs. They are not forecasts."
LEVERS = {"price": "Starting prices", "decrement": "Decrements", "volume": "Volume"}
USUAL_PERCENTS = {"price": (90, 110), "decrement": (50, 200), "volume": (75, 125)}
MOST_RUNS = 10_000


@dataclass(frozen=True)
class Lot:
    code: str
    target: int
    price: Decimal
    tranche_percent: Decimal
    delivery_hours: int
    reservation_price: Decimal | None = None

    @classmethod
    def of(cls, product: Any) -> "Lot":
        """From a rulebook's product or an auction's."""
        price = getattr(product, "starting_price", None) or product.max_starting_price
        hours = 24 * ((product.delivery_end - product.delivery_start).days + 1)
        reserve = getattr(product, "reservation_price", None)
        return cls(product.code, product.target, price, product.tranche_percent or Decimal(0), hours, reserve)


@dataclass(frozen=True)
class Assumptions:
    bidders: int = 8
    supply_percent: int = 180  # Total eligibility on average, in percent of the targets.
    least_cost_percent: int = 70  # Of each product's starting price.
    most_cost_percent: int = 95
    average_load_mw: int = 2000


@dataclass(frozen=True)
class Case:
    """The auction as it is, with one lever at another percentage, or with another decrement table."""

    lever: str = ""
    percent: int = 100
    table_name: str = ""
    table: Decrements | None = None

    @property
    def name(self) -> str:
        return f"{LEVERS[self.lever]} at {self.percent}%" if self.lever else self.table_name or "As it is"

    def factor(self, lever: str) -> Decimal:
        return Decimal(self.percent if lever == self.lever else 100) / 100

    def starting_prices(self, lots: Iterable[Lot]) -> dict[str, Decimal]:
        return {lot.code: cents(lot.price * self.factor("price")) for lot in lots}

    def targets(self, lots: Iterable[Lot]) -> dict[str, int]:
        return {lot.code: max(1, round(lot.target * self.factor("volume"))) for lot in lots}

    def in_figures(self, lots: Iterable[Lot]) -> str:
        """What the percentage comes to, in dollars or tranches. The auction as it is gives both."""
        each = list(map(money, self.starting_prices(lots).values()))
        prices = each[0] if len(set(each)) == 1 else " / ".join(each)
        volume = counted(sum(self.targets(lots).values()), "tranche")
        return "" if self.table else {"": f"{prices}, {volume}", "price": prices, "volume": volume}.get(self.lever, "")


@dataclass(frozen=True)
class Study:
    rules: Rulebook
    lots: tuple[Lot, ...]
    round_seconds: int
    assumptions: Assumptions
    runs: int
    seed: int


def cases(
    percents: Mapping[str, Iterable[int]] = USUAL_PERCENTS, tables: Iterable[tuple[str, Decrements]] = ()
) -> list[Case]:
    moved = (Case(lever, percent) for lever in LEVERS for percent in sorted(set(percents[lever]) - {100}))
    return [Case(), *moved, *(Case(table_name=name, table=table) for name, table in tables)]


def run_case(study: Study, case: Case, progress: Callable[[int], object] = lambda done: None) -> dict[str, Any]:
    rounds: Counter[int] = Counter()
    paid, bought = dict.fromkeys((lot.code for lot in study.lots), Decimal(0)), Counter[str]()
    short = 0
    for run in range(study.runs):
        final = play(study, case, run)
        rounds[final.round] += 1
        short += any(final.unfilled.values())
        for award in final.awards:
            paid[award.product] += award.price * award.tranches
            bought[award.product] += award.tranches
        progress(run + 1)
    mean_rounds = Decimal(sum(number * times for number, times in rounds.items())) / study.runs
    load = study.assumptions.average_load_mw
    cost = sum(paid[lot.code] * lot.tranche_percent / 100 * load * lot.delivery_hours for lot in study.lots)
    return {
        "name": case.name,
        "lever": case.lever,
        "percent": case.percent,
        "starting_prices": {code: str(price) for code, price in case.starting_prices(study.lots).items()},
        "table": case.table.model_dump(mode="json", include={"excess_in", "table"}) if case.table else None,
        "rounds": f"{mean_rounds:.1f}",
        "most_rounds": max(rounds),
        "hours": f"{mean_rounds * study.round_seconds / 3600:.1f}",
        "prices": {code: str(cents(paid[code] / bought[code])) if bought[code] else None for code in paid},
        "price": str(cents(Decimal(sum(paid.values())) / bought.total())) if bought else None,
        "cost": str(cents(Decimal(cost) / study.runs)),
        "unfilled_percent": f"{Decimal(100 * short) / study.runs:.1f}",
    }


def play(study: Study, case: Case, run: int) -> model.State:
    """One auction to its close. A run has the same bidders in every case, so cases differ by their lever alone."""
    rules = study.rules.clock
    assert rules
    eligibility, costs = draw_bidders(study, run)
    targets = case.targets(study.lots)
    products = tuple(model.Product(lot.code, targets[lot.code], lot.reservation_price) for lot in study.lots)
    total, format_ = sum(product.target for product in products), study.rules.format_for(len(products))
    bidders = tuple(model.Bidder(name, min(tranches, total)) for name, tranches in eligibility.items())
    setup = model.Setup(format_, f"{study.seed}-{run}", products, bidders, pricing.closing_of(rules, format_))
    prices = case.starting_prices(study.lots)
    decrements = case.table or _scaled(rules.decrements, case.factor("decrement"))
    *_, last = pricing.robot_rounds(setup, prices, costs, decrements)
    return last if last.status == "closed" else engine.clear_sealed(setup, last, robots.sealed_bids(last, costs)).state


def draw_bidders(study: Study, run: int) -> tuple[dict[str, int], dict[str, robots.Costs]]:
    """Each bidder has from half to one and a half times the mean eligibility, and one cost for each product."""
    chance, assumed = random.Random(f"{study.seed}\n{run}"), study.assumptions
    mean = sum(lot.target for lot in study.lots) * assumed.supply_percent / 100 / assumed.bidders
    least, spread = assumed.least_cost_percent, assumed.most_cost_percent - assumed.least_cost_percent
    eligibility: dict[str, int] = {}
    costs: dict[str, robots.Costs] = {}
    for name in map(str, range(1, assumed.bidders + 1)):
        tranches = eligibility[name] = max(1, round(mean * chance.uniform(0.5, 1.5)))
        level = chance.randint(0, 8_500)  # Most of a cost is the bidder's own; the rest differs by product.
        percents = [least + Decimal(spread * (level + chance.randint(0, 1_500))) / 10_000 for _ in study.lots]
        costs[name] = {
            lot.code: (max(2 * model.CENT, cents(lot.price * percent / 100)),) * tranches
            for lot, percent in zip(study.lots, percents, strict=True)
        }
    return eligibility, costs


def _scaled(decrements: Decrements, factor: Decimal) -> Decrements:
    """Every row of the table scaled, within the rulebook's limits."""

    def within(percent: Decimal) -> Decimal:
        return min(max(percent, decrements.least_percent), decrements.most_percent)

    table = tuple(step.model_copy(update={"percent": within(step.percent * factor)}) for step in decrements.table)
    return decrements.model_copy(update={"table": table})


def of_rulebook(rules: Rulebook, runs: int, seed: int, product_count: int | None = None) -> Study:
    assert rules.clock
    schedule = rules.clock.schedule
    seconds = schedule.bidding_seconds + schedule.calculating_seconds + schedule.reporting_seconds
    return Study(rules, tuple(map(Lot.of, rules.products[:product_count])), seconds, Assumptions(), runs, seed)
