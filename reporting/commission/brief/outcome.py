"""The result in a line, and each product against the market benchmark."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal

from auction.models import Auction, Award, Product
from auction.rulebook.base import cents
from auction.selectors.results import ProductResult, awards_by_product
from backbone.formatting import counted, figure, money
from contracts.rules import rules_of as contract_rules
from documents.cells import Cell, Column, Row, Sheet
from reporting.commission.benchmark.inputs import LoadShape
from reporting.commission.benchmark.selectors import Benchmark, published_load
from reporting.commission.benchmark.workings import Working


@dataclass(frozen=True)
class Outcome:
    price: Decimal | None
    percent: Decimal  # Of the load, at its highest, or of the MW-days required.
    cost: Decimal | None  # None where no load is known.
    market: Decimal | None  # The benchmark of what was bought, weighted as `price` is.
    line: str
    basis: str
    products: Sheet

    @property
    def against_market(self) -> str:
        if self.price is None or self.market is None:
            return ""
        if self.price == self.market:
            return "Equal"
        percent = figure(100 * abs(self.price - self.market) / self.market, 1)
        return f"{percent}% {'above' if self.price > self.market else 'below'}"

    @property
    def market_line(self) -> str:
        if not self.against_market:
            return ""
        return f"Against a benchmark of {money(self.market)} for all that was bought: {self.against_market.lower()}."


def outcome_of(auction: Auction, benchmark: Benchmark | None) -> Outcome:
    results, is_energy = awards_by_product(auction), auction.commodity.is_energy
    load = _load(auction, benchmark, results) if is_energy else None
    volumes = {each.product: _volume_of_one(each.product, load, is_energy) for each in results}
    bought = [(_quantity(award) * volumes[each.product], award.price) for each in results for award in each.awards]
    volume = sum((amount for amount, _ in bought), Decimal(0))
    paid = sum((amount * price for amount, price in bought), Decimal(0))
    price, cost = cents(paid / volume) if volume else None, cents(paid) if load or not is_energy else None
    if is_energy:
        percent = _highest_share(results)
        varies = len({(each.product.delivery_start, each.product.delivery_end) for each in results if each.awards}) > 1
        share = f"{'up to ' if varies else ''}{_trimmed(percent)}% of the load"
    else:
        percent = 100 * volume / sum((product.requirement_mw or 0) * days for product, days in volumes.items())
        # Rounded down, so that a small shortfall never reads as 100%.
        share = f"{_trimmed(percent.quantize(Decimal('0.01'), ROUND_DOWN))}% of the requirement"
    line = "Nothing was bought."
    if price is not None:
        verb = "It would have bought" if auction.rejection else "Bought"
        line = f"{verb} {share} at an average of {money(price)} per {auction.commodity.priced_per}"
        line += "." if cost is None else f", for an expected cost of ${figure(cost)}."
    line = " ".join([line, *_not_bought(results, is_energy)])
    basis = _basis(load, is_energy)
    if load and volume and auction.rules.seasons:
        basis += f" With those factors, suppliers would be paid ${figure(_seasonal_cost(auction, results, load))}."
    market = _market(results, volumes, benchmark) if benchmark else None
    return Outcome(price, percent, cost, market, line, basis, _products(auction, results, benchmark))


def _market(results: list[ProductResult], volumes: dict[Product, Decimal], benchmark: Benchmark) -> Decimal | None:
    bought = {r.product: sum(map(_quantity, r.awards)) * volumes[r.product] for r in results if r.awards}
    if not bought or not bought.keys() <= benchmark.workings.keys():
        return None
    worth = sum((volume * benchmark.workings[product].price for product, volume in bought.items()), Decimal(0))
    return cents(worth / sum(bought.values()))


def _seasonal_cost(auction: Auction, results: list[ProductResult], load: LoadShape) -> Decimal:
    """As the statements will price each month."""
    is_rounded, total = contract_rules(auction.rules).round_seasonal_price, Decimal(0)
    for each in results:
        product = each.product
        for month, energy in load.over(product.delivery_start, product.delivery_end).items():
            mwh = energy.total * (product.tranche_percent or 0) / 100
            for award in each.awards:
                price = award.price * auction.rules.factor_for(month.month)
                total += award.tranches * mwh * (cents(price) if is_rounded else price)
    return total


def _load(auction: Auction, benchmark: Benchmark | None, results: list[ProductResult]) -> LoadShape | None:
    for load in (benchmark.inputs.load if benchmark else None, published_load(auction)):
        if load and not any(load.lacks(each.product.delivery_start, each.product.delivery_end) for each in results):
            return load
    return None


def _quantity(award: Award) -> Decimal:
    return Decimal(award.tranches) if award.mw is None else award.mw


def _volume_of_one(product: Product, load: LoadShape | None, is_energy: bool) -> Decimal:
    """A tranche's MWh, or a megawatt's days. Without a load, a tranche's is only in proportion."""
    days = Decimal(product.delivery_days)
    if not is_energy:
        return days
    whole = load.mwh(product.delivery_start, product.delivery_end) if load else days
    return whole * (product.tranche_percent or 0) / 100


def _highest_share(results: list[ProductResult]) -> Decimal:
    shares = {r.product: sum(a.tranches for a in r.awards) * (r.product.tranche_percent or Decimal(0)) for r in results}
    return max(
        sum((share for p, share in shares.items() if p.delivery_start <= day <= p.delivery_end), Decimal(0))
        for day in {product.delivery_start for product in shares}
    )


def _trimmed(percent: Decimal) -> str:
    return figure(percent, 2).rstrip("0").rstrip(".")


def _not_bought(results: list[ProductResult], is_energy: bool) -> Iterator[str]:
    """A product's `unfilled` is measured against its reduced target, so a volume reduction is named apart."""
    short = [
        f"{counted(int(left), 'tranche') if is_energy else f'{figure(left, 1)} MW'} of {each.product}"
        + (", which missed its reservation price" if each.product.reservation_missed else "")
        for each in results
        if (left := each.product.unfilled)
    ]
    reduced = [
        f"{counted(gone, 'tranche')} of {each.product}"
        for each in (results if is_energy else ())
        if (gone := each.product.target - sum(a.tranches for a in each.awards) - int(each.product.unfilled or 0)) > 0
    ]
    if short:
        yield f"Unfilled: {'; '.join(short)}."
    if reduced:
        yield f"Not bought, after a volume reduction: {'; '.join(reduced)}."
    if not short and not reduced:
        yield "Nothing is unfilled."


def _basis(load: LoadShape | None, is_energy: bool) -> str:
    if not is_energy:
        return "The average is weighted by MW-days."
    if load:
        return f"The average and the cost assume that the load repeats “{load.name}”, before any seasonal factors."
    return (
        "The average assumes a flat load. There is no expected cost, since neither a market benchmark nor the data "
        "room has hourly load for every month of delivery."
    )


def _products(auction: Auction, results: list[ProductResult], benchmark: Benchmark | None) -> Sheet:
    unit, is_energy = auction.commodity.priced_per, auction.commodity.is_energy
    columns = [
        Column("Product"),
        Column("Tranches" if is_energy else "MW", places=0 if is_energy else 1),
        Column(f"Price ($/{unit})", places=2),
    ]
    rows: list[Row] = []
    for each in results:
        bought = sum(map(_quantity, each.awards), Decimal(0))
        price = cents(sum(_quantity(award) * award.price for award in each.awards) / bought) if bought else None
        against = _against(price, benchmark.workings.get(each.product)) if benchmark else []
        rows.append([each.product.name, bought, price, *against])
    if benchmark is None:
        return Sheet("Against the market", columns, rows, notes=["The manager prepared no market benchmark."])
    columns += [Column("Benchmark", places=2), Column("Its range", align="right"), Column("Difference (%)", places=1)]
    note = "The manager prepared the benchmark before the bidding. Bidders never saw it, and it decides nothing."
    return Sheet("Against the market", [*columns, "The price is"], rows, notes=[note, *benchmark.gaps])


def _against(price: Decimal | None, working: Working | None) -> list[Cell]:
    if working is None:
        return [None] * 4
    own: list[Cell] = [working.price, f"{figure(working.low, 2)} to {figure(working.high, 2)}"]
    if price is None:
        return [*own, None, None]
    place = "Below" if price < working.low else "Above" if price > working.high else "Within"
    return [*own, 100 * (price - working.price) / working.price, f"{place} the range"]
