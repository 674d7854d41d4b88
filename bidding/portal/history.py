"""A bidder's history as rows, charts and a workbook."""

import math
from dataclasses import dataclass
from decimal import Decimal

from backbone.sharing import made_once
from bidding.models import Round
from bidding.overview import going_prices
from bidding.portal.bid_rows import bid_rows
from bidding.portal.selectors import Desk, Turn
from clearing.codec import position_from_json
from clearing.model import HOLD_KINDS
from documents.cells import Row
from documents.charts import Chart, Series, to_svg
from documents.workbook import Column, Sheet, write_xlsx

MOST_BARS = 12  # More cannot be told apart on a phone.
HOLD_WORDS = {"bid": "bid", "withdrawal": "retained", "switch": "denied switch", "rollback": "rolled back"}


@dataclass(frozen=True)
class Lot:
    """One product in one round. `bid` is None while no bid counts, and `held` until the round is published."""

    product: str
    target: int
    price: Decimal
    bid: int | None
    held: int | None


def lots(turn: Turn) -> list[Lot]:
    held = turn.after.position.held(*HOLD_KINDS) if turn.after and not turn.round.is_sealed else None
    rows = None if turn.content is None else bid_rows(turn.content, turn.round.prices)
    return [
        Lot(
            product=product,
            target=turn.round.targets[product],
            price=price,
            bid=None if rows is None else sum(row.tranches for row in rows if row.product == product),
            held=None if held is None else held.get(product, 0),
        )
        for product, price in turn.round.prices.items()
    ]


def price_chart(desk: Desk) -> str:
    """The same for every bidder that has followed as many rounds, so it is drawn once."""
    rounds = tuple(each for each in desk.rounds if not each.is_void and not each.is_sealed)
    return _price_chart(tuple(desk.names.items()), rounds)


@made_once
def _price_chart(names: tuple[tuple[str, str], ...], rounds: tuple[Round, ...]) -> str:
    prices = {each.number: each.prices for each in rounds}
    series = (Series(name, [(number, row[code]) for number, row in prices.items()]) for code, name in names)
    return to_svg(going_prices(series))


def tranche_chart(desk: Desk) -> str:
    """A long auction is drawn at every second round, or third, and at its latest. The table below has them all."""
    rounds = [each for each in desk.rounds if each.published_at and not each.is_void and not each.is_sealed]
    stride = math.ceil(len(rounds) / MOST_BARS)
    numbers = {each.id: each.number for each in rounds if each.number % stride == 0 or each is rounds[-1]}
    standings = desk.seat.standings.filter(round__in=numbers).values_list("round_id", "position_data")
    held = dict(sorted((numbers[round_id], position_from_json(data).held(*HOLD_KINDS)) for round_id, data in standings))
    series = [
        Series(name, [(number, row.get(code, 0)) for number, row in held.items()]) for code, name in desk.names.items()
    ]
    title = "Your tranches by round" if stride <= 1 else f"Your tranches, every {stride} rounds"
    return to_svg(Chart(title, "stacked-bar", series, x_label="Round", y_label="Tranches held"))


def workbook(desk: Desk) -> bytes:
    return write_xlsx(sheets_of(desk))


def sheets_of(desk: Desk) -> list[Sheet]:
    auction = desk.auction
    notes = [f"{auction.name}: {desk.seat}", *(["Trial auction. Nothing here is binding."] if auction.is_trial else [])]
    price = Column("Price ($/MWh)", places=2)
    supply = f"Range of {desk.range_measure} supply"
    rounds: list[Row] = []
    bids: list[Row] = []
    holds: list[Row] = []
    for turn in desk.turns:
        round_ = turn.round
        head = (round_.number, ", ".join(["void"] * round_.is_void + ["sealed"] * round_.is_sealed))
        told = round_.report["range"] if round_.report else None
        left = turn.after.position.eligibility if turn.after and not round_.is_sealed else None
        rounds += [(*head, lot.product, lot.target, lot.price, lot.bid, lot.held, told, left) for lot in lots(turn)]
        holds += [(*head, h.product, HOLD_WORDS[h.kind], h.tranches, h.price, words) for h, words in turn.holds]
        for event, words in turn.events:
            kind = event.kind.replace("-", " ")
            holds.append((*head, event.product, kind, event.tranches or None, event.price, words))
        for bid in turn.bids:
            counts = "yes" if bid is turn.bid and not round_.is_void else "no"
            who = bid.caller or str(bid.by or "")
            made = (*head, bid.confirmation, bid.confirmed_at.astimezone(auction.zone), who, bid.via, counts)
            bids += [(*made, *row) for row in bid_rows(bid.content, round_.prices)]
        if turn.defaulted and round_.ends_at:
            counts = "no" if round_.is_void else "yes"
            made = (*head, "Default bid", round_.ends_at.astimezone(auction.zone), "", "default", counts)
            bids += [(*made, *row) for row in bid_rows(turn.content, round_.prices)]
    made_titles = ["Confirmation", "Confirmed at", "By", "Through", "Counts"]
    bid_titles: list[str | Column] = ["Product", "Tranches", price, "Withdrawn", Column("Exit price ($/MWh)", places=2)]
    sheets = [
        Sheet(
            "Rounds",
            ["Round", "Note", "Product", "Target", price, "Tranches bid", "Tranches held", supply, "Eligibility after"],
            rounds,
            notes=notes,
        ),
        Sheet("Bids", ["Round", "Note", *made_titles, *bid_titles, "Priority"], bids, notes=notes),
        Sheet("Reports", ["Round", "Note", "Product", "Kind", "Tranches", price, "In words"], holds, notes=notes),
    ]
    if desk.result:
        seasons = [Column(f"{season.name.capitalize()} ($/MWh)", places=2) for season in auction.rules.seasons]
        awards = desk.result.awards
        won: list[Row] = [(a.product.code, a.tranches, a.price, *a.seasonal_prices.values()) for a in awards]
        standing = [auction.rejection] if auction.rejection else []
        sheets.append(Sheet("Awards", ["Product", "Tranches", price, *seasons], won, notes=[*notes, *standing]))
    return sheets
