"""The capacity format: one delivery year's sealed offers, the three pivotal supplier test, and one price."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from heapq import nlargest

EXISTING_GENERATION = "existing-generation"
OFFER_TYPES = (EXISTING_GENERATION, "planned-generation", "demand", "efficiency")
DEFAULT_FACTOR = Decimal("1.5")
AT_COST = "cost"  # A cost counts in full, even above its block's price.
LESSER = "lesser"  # A cost is a ceiling, so mitigation never raises an offer.
MITIGATIONS = (AT_COST, LESSER)


@dataclass(frozen=True, slots=True)
class Block:
    """Only existing generation has a `cost`. It is 0 when missing, and stands in for a missing `price`."""

    mw: Decimal
    price: Decimal | None = None
    cost: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Offer:
    id: str
    seller: str
    type: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True, slots=True)
class CapacityScenario:
    requirement: Decimal
    net_cone: Decimal
    offers: tuple[Offer, ...]
    relevant_factor: Decimal = DEFAULT_FACTOR
    cap_factor: Decimal = DEFAULT_FACTOR
    mitigation: str = AT_COST
    replacement_price: Decimal | None = None  # Paid in place of the offers' own price, unless that is higher.


@dataclass(frozen=True, slots=True)
class CapacityAward:
    offer: str
    seller: str
    mw: Decimal


@dataclass(frozen=True, slots=True)
class PivotalTest:
    """One seller's test, in MW of relevant supply. It fails when `remaining` is at most the requirement."""

    seller: str
    own: Decimal
    largest_others: tuple[tuple[str, Decimal], ...]
    remaining: Decimal
    failed: bool


@dataclass(frozen=True, slots=True)
class Step:
    """One block on a supply curve. Blocks above the cap are on the curve, with nothing cleared."""

    offer: str
    seller: str
    block: int  # counted from 1 within the offer
    price: Decimal
    mw: Decimal
    cumulative_mw: Decimal
    cleared_mw: Decimal
    mitigated: bool  # priced at cost, because its seller failed the test


@dataclass(frozen=True, slots=True)
class CapacityResult:
    price: Decimal | None
    cost_based_price: Decimal | None
    unmitigated_price: Decimal | None  # had every block stood at its own price
    cap: Decimal
    failed: tuple[str, ...]
    awards: tuple[CapacityAward, ...]
    unfilled: Decimal
    relevant_supply: Decimal
    tests: tuple[PivotalTest, ...]  # the sellers that have relevant supply
    curve_before: tuple[Step, ...]
    curve_after: tuple[Step, ...]
    replaced_price: Decimal | None = None  # the offers' own price, where a replacement price took its place

    @property
    def marginal(self) -> tuple[Step, ...]:
        """The blocks that set the price, or would have but for a replacement price."""
        price = self.price if self.replaced_price is None else self.replaced_price
        return tuple(step for step in self.curve_after if step.price == price)


@dataclass(frozen=True, slots=True)
class _Lot:
    """A block with its defaults filled in. Quantities are whole tenths of a MW, so shares are exact."""

    offer: Offer
    number: int
    tenths: int
    price: Decimal
    cost: Decimal


@dataclass(frozen=True, slots=True)
class _Clearing:
    prices: Sequence[Decimal]  # by index
    ranking: list[int]  # the lots' indexes, cheapest first and then in file order
    taken: list[int]  # tenths, by index
    price: Decimal | None


def clear_capacity(
    requirement: Decimal,
    net_cone: Decimal,
    offers: Sequence[Offer],
    relevant_factor: Decimal | float = DEFAULT_FACTOR,
    cap_factor: Decimal | float = DEFAULT_FACTOR,
    mitigation: str = AT_COST,
) -> CapacityResult:
    if mitigation not in MITIGATIONS:
        raise ValueError(f"{mitigation} is not a way of mitigating offers.")
    need = _tenths(requirement)
    cap = net_cone * Decimal(str(cap_factor))
    lots = [_lot(offer, number, block, mitigation) for offer in offers for number, block in enumerate(offer.blocks, 1)]
    cost_based_price = _clear(lots, [lot.cost for lot in lots], need, cap).price

    relevant = dict.fromkeys((offer.seller for offer in offers), 0)
    if cost_based_price is not None:
        limit = min(cap, cost_based_price * Decimal(str(relevant_factor)))
        for lot in lots:
            if lot.cost <= limit:
                relevant[lot.offer.seller] += lot.tenths
    tests = _pivotal_tests({seller: tenths for seller, tenths in relevant.items() if tenths}, need)
    failed = {test.seller for test in tests if test.failed}

    before = _clear(lots, [lot.price for lot in lots], need, cap)
    after = _clear(lots, [lot.cost if _mitigated(lot, failed) else lot.price for lot in lots], need, cap)
    won = dict.fromkeys((offer.id for offer in offers), 0)
    if len(won) != len(offers):
        raise ValueError("An offer's id is repeated.")
    for lot, tenths in zip(lots, after.taken, strict=True):
        won[lot.offer.id] += tenths
    return CapacityResult(
        price=after.price,
        cost_based_price=cost_based_price,
        unmitigated_price=before.price,
        cap=cap,
        failed=tuple(test.seller for test in tests if test.failed),
        awards=tuple(CapacityAward(offer.id, offer.seller, _mw(won[offer.id])) for offer in offers if won[offer.id]),
        unfilled=_mw(need - sum(after.taken)),
        relevant_supply=_mw(sum(relevant.values())),
        tests=tests,
        curve_before=_curve(lots, before, set()),
        curve_after=_curve(lots, after, failed),
    )


def clear_scenario(scenario: CapacityScenario) -> CapacityResult:
    result = clear_capacity(
        scenario.requirement,
        scenario.net_cone,
        scenario.offers,
        scenario.relevant_factor,
        scenario.cap_factor,
        scenario.mitigation,
    )
    replacement = scenario.replacement_price
    if replacement is not None and replacement > result.cap:
        raise ValueError("The replacement price is above the cap.")
    if replacement is None or result.price is None or replacement <= result.price:
        return result
    return replace(result, price=replacement, replaced_price=result.price)


def _tenths(mw: Decimal) -> int:
    tenths = mw * 10
    if tenths < 0 or tenths != int(tenths):
        raise ValueError(f"{mw} MW is negative or not in steps of 0.1.")
    return int(tenths)


def _mw(tenths: int) -> Decimal:
    return Decimal(tenths).scaleb(-1)


def _lot(offer: Offer, number: int, block: Block, mitigation: str) -> _Lot:
    cost = (block.cost or Decimal(0)) if offer.type == EXISTING_GENERATION else block.price
    if cost is None or not block.mw:
        raise ValueError(f"Block {number} of {offer.id} has no price or no MW.")
    price = cost if block.price is None else block.price
    return _Lot(offer, number, _tenths(block.mw), price, min(cost, price) if mitigation == LESSER else cost)


def _mitigated(lot: _Lot, failed: set[str]) -> bool:
    return lot.offer.type == EXISTING_GENERATION and lot.offer.seller in failed


def _clear(lots: Sequence[_Lot], prices: Sequence[Decimal], need: int, cap: Decimal) -> _Clearing:
    ties: dict[Decimal, list[int]] = {}
    for index, price in enumerate(prices):
        ties.setdefault(price, []).append(index)
    in_order, sizes = sorted(ties), [lot.tenths for lot in lots]
    taken = [0] * len(lots)
    dearest = None
    for price in in_order:
        if need == 0 or price > cap:
            break
        indexes = ties[price]
        for index, tenths in zip(indexes, _share(need, [sizes[index] for index in indexes]), strict=True):
            taken[index] = tenths
            need -= tenths
        dearest = price
    return _Clearing(prices, [index for price in in_order for index in ties[price]], taken, dearest)


def _share(need: int, sizes: list[int]) -> list[int]:
    """In proportion, rounded down; what is left over goes to the largest remainders, then in order."""
    total = sum(sizes)
    if total <= need:
        return sizes
    shares = [need * size // total for size in sizes]
    by_remainder = sorted(range(len(sizes)), key=lambda index: -(need * sizes[index] % total))
    for index in by_remainder[: need - sum(shares)]:
        shares[index] += 1
    return shares


def _pivotal_tests(relevant: dict[str, int], need: int) -> tuple[PivotalTest, ...]:
    total = sum(relevant.values())
    largest = nlargest(3, relevant, key=relevant.__getitem__)
    tests = []
    for seller, own in relevant.items():
        others = [other for other in largest if other != seller][:2]
        remaining = total - own - sum(relevant[other] for other in others)
        figures = tuple((other, _mw(relevant[other])) for other in others)
        tests.append(PivotalTest(seller, _mw(own), figures, _mw(remaining), remaining <= need))
    return tuple(tests)


def _curve(lots: Sequence[_Lot], clearing: _Clearing, failed: set[str]) -> tuple[Step, ...]:
    """Made in file order, since jumping about among very many lots is slow."""
    reached, total = [lot.tenths for lot in lots], 0
    for index in clearing.ranking:
        reached[index] = total = total + reached[index]
    steps = []
    for lot, price, cumulative, taken in zip(lots, clearing.prices, reached, clearing.taken, strict=True):
        quantities = _mw(lot.tenths), _mw(cumulative), _mw(taken)
        steps.append(Step(lot.offer.id, lot.offer.seller, lot.number, price, *quantities, _mitigated(lot, failed)))
    return tuple(steps[index] for index in clearing.ranking)
