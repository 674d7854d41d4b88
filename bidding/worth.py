"""What a bid is worth, from published figures alone. A figure whose source is missing is None."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from auction import events
from auction.models import Auction, Product
from backbone import signals
from backbone.formatting import figure

Offered = tuple[str, Decimal | int, Decimal]  # A product's code, a quantity and a price.
FIGURES = ("mw", "mwh", "value", "collateral")
SAYINGS = (("{} MW", 1), ("{} MWh expected", 0), ("a value of ${}", 0), ("${} of collateral", 0))  # With decimals.


@dataclass(frozen=True)
class Size:
    """Of one tranche, or of one MW of capacity."""

    product: Product
    mw: Decimal | None
    mwh: Decimal | None  # Over the whole delivery period.
    volume: Decimal | None  # What the price multiplies: MWh, or days.
    collateral: Decimal | None


@dataclass(frozen=True)
class Sizes:
    by_product: dict[str, Size]
    sources: list[str]

    @property
    def is_empty(self) -> bool:
        return not self.sources

    def worth(self, offered: Iterable[Offered]) -> list[tuple[str, dict[str, Decimal | None]]]:
        """A row for each product with a quantity, and for several their total."""
        parts: dict[str, list[dict[str, Decimal | None]]] = defaultdict(list)
        for code, quantity, price in offered:
            if quantity and (size := self.by_product.get(code)):
                each = (size.mw, size.mwh, None if size.volume is None else size.volume * price, size.collateral)
                figures = [None if unit is None else unit * quantity for unit in each]
                parts[size.product.name].append(dict(zip(FIGURES, figures, strict=True)))
        rows = [(name, _total(found)) for name, found in parts.items()]
        return [*rows, ("Whole bid", _total([row for _, row in rows]))] if len(rows) > 1 else rows

    def in_a_sentence(self, offered: Iterable[Offered], includes: str = "") -> str:
        for _, total in self.worth(offered)[-1:]:
            forms = zip(SAYINGS, total.values(), strict=True)
            if parts := [form.format(figure(amount, places)) for (form, places), amount in forms if amount is not None]:
                return f"If all of it won at these prices{includes and f', with {includes}'}: {', '.join(parts)}."
        return ""


def sizes_of(auction: Auction) -> Sizes:
    products, is_energy = list(auction.products.defer("reservation_price")), auction.commodity.is_energy
    collateral: dict[str, Decimal] = next(iter(signals.answers(events.collateral_asked, Auction, auction=auction)), {})
    loads = signals.answers(events.load_asked, Auction, auction=auction, products=products) if is_energy else []
    load: tuple[str, Decimal | None, dict[str, Decimal]] = loads[0] if loads else ("", None, {})
    title, peak_mw, energy = load
    sizes, sources = {}, []
    for product in products:
        days = Decimal(product.delivery_days)
        mwh = _share(product, energy.get(product.code))
        mw, volume = (product.tranche_mw or _share(product, peak_mw), mwh) if is_energy else (Decimal(1), days)
        sizes[product.code] = Size(product, mw, mwh, volume, collateral.get(product.code))
    if not is_energy:
        sources.append("The value is MW × your price × the days of the delivery year.")
    elif announced := [f"{figure(each.tranche_mw, 1)} MW for {each}" for each in products if each.tranche_mw]:
        sources.append(f"A tranche’s announced size, at peak load, is {', '.join(announced)}.")
    if is_energy and any(size.mw and not size.product.tranche_mw for size in sizes.values()):
        sources.append(f"Where no size is announced, MW are a tranche’s share of the peak of “{title}”.")
    if any(size.mwh is not None for size in sizes.values()):
        sources.append(
            f"Expected MWh are a tranche’s share of “{title}”, month by month over the delivery period. "
            "The value is those at the bid’s price, before seasonal factors."
        )
    if collateral:
        sources.append("Collateral is the agreement’s independent credit requirement, before any unsecured credit.")
    return Sizes(sizes, sources)


def _share(product: Product, whole: Decimal | None) -> Decimal | None:
    return whole * product.tranche_percent / 100 if whole is not None and product.tranche_percent else None


def _total(rows: list[dict[str, Decimal | None]]) -> dict[str, Decimal | None]:
    """A sum with a part missing would understate the bid, so it is missing too."""
    totals: dict[str, Decimal | None] = {}
    for key in FIGURES:
        known = [amount for row in rows if (amount := row[key]) is not None]
        totals[key] = sum(known, Decimal(0)) if len(known) == len(rows) else None
    return totals
