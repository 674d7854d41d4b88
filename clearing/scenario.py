"""The scenario file. It is read whole, so a malformed file is never partly replayed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal

from clearing.capacity import DEFAULT_FACTOR, EXISTING_GENERATION, OFFER_TYPES, Block, CapacityScenario, Offer
from clearing.fields import MAX_FILE_BYTES, Field, ScenarioError, load_json
from clearing.model import (
    CAPACITY,
    CLOCK_FORMATS,
    ROLLBACK,
    SEALED_FINISH,
    Bid,
    Bidder,
    Closing,
    Product,
    SealedOffer,
    Setup,
    Withdrawal,
)

__all__ = ["ClockScenario", "Round", "ScenarioError", "load_json", "parse_scenario"]

MAX_PRODUCTS = 100
MAX_BIDDERS = 100_000
MAX_POSITIONS = 500_000  # bidders × rounds
MAX_CELLS = 3_000_000  # bidders × rounds × products
MAX_BLOCKS = 500_000


@dataclass(frozen=True, slots=True)
class Round:
    prices: Mapping[str, Decimal]
    bids: Mapping[str, Bid]
    targets: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class ClockScenario:
    setup: Setup
    rounds: tuple[Round, ...]
    sealed: Mapping[str, tuple[SealedOffer, ...]] | None = None


def parse_scenario(data: object) -> ClockScenario | CapacityScenario:
    """Check a scenario: a file's bytes, or JSON that is already loaded. Raises ScenarioError."""
    top = Field(load_json(data) if isinstance(data, bytes) else data)
    format = top["format"].choice((*CLOCK_FORMATS, CAPACITY))
    if note := top.optional("note"):
        note.text(MAX_FILE_BYTES)
    if format != ROLLBACK and (closing := top.optional("closing")):
        closing.fail(f"belongs to the rollback format, not to {format}")
    return _capacity(top) if format == CAPACITY else _clock(top, format)


def _clock(top: Field, format: str) -> ClockScenario:
    top.record("format", "note", "seed", "products", "bidders", "rounds", "closing", "sealed")
    seed = top["seed"].text()
    product_ids: set[str] = set()
    products = tuple(_product(entry, product_ids) for entry in top["products"].entries(MAX_PRODUCTS))
    if not products:
        top["products"].fail("must hold at least one product")
    if format == SEALED_FINISH and len(products) > 1:
        top["products"].fail(f"must hold exactly one product in {format}, not {len(products)}")
    bidder_ids: set[str] = set()
    bidders = tuple(
        Bidder(entry["id"].new_name(bidder_ids), entry["eligibility"].whole())
        for entry in top["bidders"].entries(MAX_BIDDERS)
    )
    closing = None
    if rule := top.optional("closing"):
        closing = Closing(rule["rounds"].whole(least=1), rule["free_percent"].decimal(20))
    most_rounds = min(MAX_POSITIONS, MAX_CELLS // len(products)) // max(1, len(bidders))
    targets = {product.id: product.target for product in products}
    rounds = []
    for entry in top["rounds"].entries(most_rounds):
        rounds.append(_round(entry, targets, bidder_ids))
        targets.update(rounds[-1].targets)
    sealed = None
    if offers := top.optional("sealed"):
        sealed = {bidder: _sealed(entry) for bidder, entry in offers.by_id(bidder_ids, "bidder")}
    return ClockScenario(Setup(format, seed, products, bidders, closing), tuple(rounds), sealed)


def _money(record: Field, key: str) -> Decimal | None:
    price = record.optional(key)
    return price.decimal(2) if price else None


def _product(entry: Field, seen: set[str]) -> Product:
    entry.record("id", "target", "reservation_price")
    return Product(entry["id"].new_name(seen), entry["target"].whole(), _money(entry, "reservation_price"))


def _round(entry: Field, targets: Mapping[str, int], bidder_ids: Collection[str]) -> Round:
    entry.record("prices", "bids", "targets")
    given = dict(entry["prices"].by_id(targets, "product"))
    prices = {product: (given.get(product) or entry["prices"][product]).decimal(2) for product in targets}
    bids = {bidder: _bid(bid, targets) for bidder, bid in entry["bids"].by_id(bidder_ids, "bidder")}
    cuts = {}
    if new_targets := entry.optional("targets"):
        for product, target in new_targets.by_id(targets, "product"):
            cuts[product] = target.whole()
            if cuts[product] > targets[product]:
                target.fail(f"raises the target from {targets[product]} to {cuts[product]}; it can only be cut")
    return Round(prices, bids, cuts)


def _bid(entry: Field, products: Collection[str]) -> Bid:
    entry.record("tranches", "withdraw", "priorities")
    tranches = {product: number.whole() for product, number in entry["tranches"].by_id(products, "product")}
    withdraw = {}
    if withdrawals := entry.optional("withdraw"):
        for product, withdrawal in withdrawals.by_id(products, "product"):
            # An exit price that is too low breaks a rule of the auction, not of the file. So does a sealed price.
            exit_price = withdrawal["exit_price"].decimal(2, signed=True)
            withdraw[product] = Withdrawal(withdrawal["tranches"].whole(), exit_price)
    priorities: list[str] = []
    if ranking := entry.optional("priorities"):
        seen: set[str] = set()
        for place in ranking.entries():
            place.choice(products)
            priorities.append(place.new_name(seen))
    return Bid(tranches, withdraw, tuple(priorities))


def _sealed(entry: Field) -> tuple[SealedOffer, ...]:
    return tuple(
        SealedOffer(offer["tranches"].whole(), offer["price"].decimal(100, signed=True))
        for offer in entry.entries(MAX_POSITIONS)
    )


def _capacity(top: Field) -> CapacityScenario:
    top.record("format", "note", "requirement", "net_cone", "offers", "relevant_factor", "cap_factor")
    requirement, net_cone = top["requirement"].decimal(1), top["net_cone"].decimal(2)
    offers, blocks = [], 0
    seen: set[str] = set()
    for entry in top["offers"].entries(MAX_BLOCKS):
        offers.append(_offer(entry, seen))
        blocks += len(offers[-1].blocks)
        if blocks > MAX_BLOCKS:
            top["offers"].fail(f"hold more than the limit of {MAX_BLOCKS:,} blocks")
    factors = _factor(top, "relevant_factor"), _factor(top, "cap_factor")
    return CapacityScenario(requirement, net_cone, tuple(offers), *factors)


def _factor(top: Field, key: str) -> Decimal:
    given = top.optional(key)
    if given is None:
        return DEFAULT_FACTOR
    factor = given.decimal(6)
    if not 0 < factor <= 1000:
        given.fail("must be above 0 and at most 1,000")
    return factor


def _offer(entry: Field, seen: set[str]) -> Offer:
    name, seller, type = entry["id"].new_name(seen), entry["seller"].name(), entry["type"].choice(OFFER_TYPES)
    blocks = []
    for block in entry["blocks"].entries(MAX_BLOCKS):
        block.record("mw", "price", "cost")
        mw = block["mw"].decimal(1)
        if mw == 0:
            block["mw"].fail("must be above 0 MW")
        price = _money(block, "price") if type == EXISTING_GENERATION else block["price"].decimal(2)
        blocks.append(Block(mw, price, _money(block, "cost")))
    return Offer(name, seller, type, tuple(blocks))
