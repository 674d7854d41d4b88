"""The scenario file. It is read whole, so a malformed file is never partly replayed."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from clearing.capacity import (
    AT_COST,
    DEFAULT_FACTOR,
    EXISTING_GENERATION,
    MITIGATIONS,
    OFFER_TYPES,
    Block,
    CapacityScenario,
    Offer,
)
from clearing.fields import MAX_FILE_BYTES, Field, ScenarioError, load_json
from clearing.model import (
    CAPACITY,
    CLOCK_FORMATS,
    DEFAULT_RANKS,
    EXIT_PRICE,
    RANK_LAPSES,
    ROLLBACK,
    SEALED_BID,
    SEALED_FINISH,
    Bid,
    Bidder,
    Closing,
    Product,
    SealedOffer,
    Setup,
    Withdrawal,
)
from clearing.sealed_bid import PAY_AS_BID, PRICINGS, RfpOffer, RfpProduct, RfpScenario, RfpSetup

__all__ = ["ClockScenario", "Round", "ScenarioError", "load_json", "parse_scenario"]

MAX_PRODUCTS = 100
MAX_BIDDERS = 100_000
MAX_POSITIONS = 500_000  # bidders × rounds
MAX_CELLS = 3_000_000  # bidders × rounds × products
MAX_BLOCKS = 500_000

_FORMAT_OF_SETTING = {
    "closing": ROLLBACK,
    "default_rank": EXIT_PRICE,
    "pricing": SEALED_BID,
    "supplemental": SEALED_BID,
    "mitigation": CAPACITY,
    "replacement_price": CAPACITY,
}

_AnyProduct = TypeVar("_AnyProduct")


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


def parse_scenario(data: object) -> ClockScenario | RfpScenario | CapacityScenario:
    """Check a scenario: a file's bytes, or JSON that is already loaded. Raises ScenarioError."""
    top = Field(load_json(data) if isinstance(data, bytes) else data)
    format = top["format"].choice((*CLOCK_FORMATS, SEALED_BID, CAPACITY))
    if note := top.optional("note"):
        note.text(MAX_FILE_BYTES)
    for key, home in _FORMAT_OF_SETTING.items():
        if format != home and (setting := top.optional(key)):
            setting.fail(f"belongs to the {home} format, not to {format}")
    if format == SEALED_BID:
        return _rfp(top)
    return _capacity(top) if format == CAPACITY else _clock(top, format)


def _clock(top: Field, format: str) -> ClockScenario:
    top.record("format", "note", "seed", "products", "bidders", "rounds", "closing", "default_rank", "sealed")
    seed = top["seed"].text()
    products = _products(top, _product)
    if format == SEALED_FINISH and len(products) > 1:
        top["products"].fail(f"must hold exactly one product in {format}, not {len(products)}")
    bidders = _bidders(top)
    bidder_ids = {bidder.id for bidder in bidders}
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
    default_rank = _setting(top, "default_rank", DEFAULT_RANKS, RANK_LAPSES)
    return ClockScenario(Setup(format, seed, products, bidders, closing, default_rank), tuple(rounds), sealed)


def _products(top: Field, read: Callable[[Field, set[str]], _AnyProduct]) -> tuple[_AnyProduct, ...]:
    seen: set[str] = set()
    products = tuple(read(entry, seen) for entry in top["products"].entries(MAX_PRODUCTS))
    return products or top["products"].fail("must hold at least one product")


def _bidders(top: Field) -> tuple[Bidder, ...]:
    seen: set[str] = set()
    entries = top["bidders"].entries(MAX_BIDDERS)
    return tuple(Bidder(entry["id"].new_name(seen), entry["eligibility"].whole()) for entry in entries)


def _setting(top: Field, key: str, options: Collection[str], default: str) -> str:
    given = top.optional(key)
    return given.choice(options) if given else default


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
                target.fail(f"raises the target from {targets[product]} to {cuts[product]}; it can only be reduced")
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


def _rfp(top: Field) -> RfpScenario:
    top.record("format", "note", "seed", "products", "bidders", "windows", "pricing", "supplemental")
    seed, products, bidders = top["seed"].text(), _products(top, _rfp_product), _bidders(top)
    pricing, supplemental = _setting(top, "pricing", PRICINGS, PAY_AS_BID), top.optional("supplemental")
    setup = RfpSetup(seed, products, bidders, pricing, supplemental.flag() if supplemental else False)
    product_ids, bidder_ids = [product.id for product in products], {bidder.id for bidder in bidders}
    windows = tuple(
        {bidder: _rfp_offers(bid, product_ids) for bidder, bid in entry["bids"].by_id(bidder_ids, "bidder")}
        for entry in top["windows"].entries(MAX_POSITIONS)
    )
    return RfpScenario(setup, windows)


def _rfp_product(entry: Field, seen: set[str]) -> RfpProduct:
    entry.record("id", "target", "benchmark")
    if reservation_price := entry.optional("reservation_price"):
        reservation_price.fail(f'belongs to the clock formats; {SEALED_BID} has a "benchmark"')
    return RfpProduct(entry["id"].new_name(seen), entry["target"].whole(), _money(entry, "benchmark"))


def _rfp_offers(entry: Field, products: Collection[str]) -> tuple[RfpOffer, ...]:
    return tuple(
        RfpOffer(offer["product"].choice(products), offer["tranches"].whole(least=1), offer["price"].decimal(2))
        for offer in entry.entries(MAX_POSITIONS)
    )


def _capacity(top: Field) -> CapacityScenario:
    settings = "relevant_factor", "cap_factor", "mitigation", "replacement_price"
    top.record("format", "note", "requirement", "net_cone", "offers", *settings)
    requirement, net_cone = top["requirement"].decimal(1), top["net_cone"].decimal(2)
    offers, blocks = [], 0
    seen: set[str] = set()
    for entry in top["offers"].entries(MAX_BLOCKS):
        offers.append(_offer(entry, seen))
        blocks += len(offers[-1].blocks)
        if blocks > MAX_BLOCKS:
            top["offers"].fail(f"hold more than the limit of {MAX_BLOCKS:,} blocks")
    relevant_factor, cap_factor = _factor(top, "relevant_factor"), _factor(top, "cap_factor")
    mitigation, replacement = _setting(top, "mitigation", MITIGATIONS, AT_COST), _money(top, "replacement_price")
    if replacement is not None and replacement > net_cone * cap_factor:
        top["replacement_price"].fail(f"is above the cap of {net_cone * cap_factor}")
    return CapacityScenario(requirement, net_cone, tuple(offers), relevant_factor, cap_factor, mitigation, replacement)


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
