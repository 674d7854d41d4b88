"""The values that the clock formats work on. docs/clearing.md gives the rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

EXIT_PRICE = "exit-price"
ROLLBACK = "rollback"
SEALED_FINISH = "sealed-finish"
SEALED_BID = "sealed-bid"
CAPACITY = "capacity"
CLOCK_FORMATS = (EXIT_PRICE, ROLLBACK, SEALED_FINISH)

# How a bidder that lost all its eligibility on a default bid ranks in later ties of `exit-price`.
RANK_LAPSES = "lapses"
RANK_KEPT = "kept"
DEFAULT_RANKS = (RANK_LAPSES, RANK_KEPT)

HOLD_KINDS = ("bid", "withdrawal", "switch", "rollback")  # in the order that holds are listed

CENT = Decimal("0.01")
MAX_PRICE = Decimal(10**12)
MAX_TRANCHES = 10**15


class Refusal(Exception):
    """A broken rule: its name, and a sentence for the bidder with the numbers."""

    def __init__(
        self, rule: str, sentence: str, product: str | None = None, bidder: str | None = None, round: int | None = None
    ) -> None:
        super().__init__(rule, sentence, product, bidder, round)
        self.rule = rule
        self.sentence = sentence
        self.product = product
        self.bidder = bidder
        self.round = round

    def __str__(self) -> str:
        return self.sentence


class TooLarge(ValueError):
    """The calculation would pass a stated limit."""


@dataclass(frozen=True, slots=True)
class Product:
    id: str
    target: int
    reservation_price: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Bidder:
    id: str
    eligibility: int


@dataclass(frozen=True, slots=True)
class Closing:
    """The second closing rule of `rollback`."""

    rounds: int
    free_percent: Decimal


@dataclass(frozen=True, slots=True)
class Setup:
    format: str
    seed: str = field(repr=False)  # secret until the close, so it stays out of logs
    products: tuple[Product, ...]
    bidders: tuple[Bidder, ...]
    closing: Closing | None = None
    default_rank: str = RANK_LAPSES


@dataclass(frozen=True, slots=True)
class Withdrawal:
    tranches: int
    exit_price: Decimal


@dataclass(frozen=True, slots=True)
class Bid:
    tranches: Mapping[str, int]
    withdraw: Mapping[str, Withdrawal] = field(default_factory=dict)
    priorities: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class SealedOffer:
    tranches: int
    price: Decimal


@dataclass(frozen=True, slots=True)
class Hold:
    product: str
    kind: str
    price: Decimal
    tranches: int


@dataclass(frozen=True, slots=True)
class Position:
    """One bidder after a round. `eligibility` and `free` are for the next round."""

    eligibility: int
    free: int = 0
    default: bool = False
    holds: tuple[Hold, ...] = ()

    def held(self, *kinds: str) -> dict[str, int]:
        """Tranches of these kinds, for each product that has some."""
        totals: dict[str, int] = {}
        for hold in self.holds:
            if hold.kind in kinds:
                totals[hold.product] = totals.get(hold.product, 0) + hold.tranches
        return totals


@dataclass(frozen=True, slots=True)
class Award:
    product: str
    bidder: str
    price: Decimal
    tranches: int


@dataclass(frozen=True, slots=True)
class State:
    """The auction after a round's calculation. Round 0 is the start, and has no prices."""

    round: int
    status: str  # "open", "sealed-round" or "closed"
    targets: Mapping[str, int]
    prices: Mapping[str, Decimal]
    over_subscribed: tuple[str, ...]
    excess_supply: int
    positions: Mapping[str, Position]
    calm_rounds: int = 0  # rounds in a row, up to this one, with no product over-subscribed
    dropped: Mapping[str, int] = field(default_factory=dict)  # what each bidder must price in the sealed round
    sealed_ceiling: Decimal | None = None
    awards: tuple[Award, ...] = ()
    unfilled: Mapping[str, int] = field(default_factory=dict)
    reservation_not_met: tuple[str, ...] = ()
    out_on_default: frozenset[str] = frozenset()  # bidders without eligibility that keep a default bid's rank


@dataclass(frozen=True, slots=True)
class Situation:
    """All that one bidder's bid is checked against. It holds nothing about rivals."""

    format: str
    round: int
    targets: Mapping[str, int]  # in the products' order
    prices: Mapping[str, Decimal]
    previous_prices: Mapping[str, Decimal]  # empty in round 1
    fell: frozenset[str]
    position: Position

    def standing(self, product: str) -> int:
        return self.position.held("bid", "rollback").get(product, 0)

    def denied(self, product: str) -> int:
        return self.position.held("switch").get(product, 0)

    def changes(self, tranches: Mapping[str, int]) -> tuple[dict[str, int], dict[str, int]]:
        """The reductions and the increases that these quantities make, in the products' order."""
        standing = self.position.held("bid", "rollback")
        moves = {product: tranches.get(product, 0) - standing.get(product, 0) for product in self.targets}
        return (
            {product: -move for product, move in moves.items() if move < 0},
            {product: move for product, move in moves.items() if move > 0},
        )


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happened to one bidder in a round. `explain.EVENT_KINDS` lists the kinds."""

    kind: str
    product: str | None = None
    tranches: int = 0
    price: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Draw:
    """A lottery ticket that took part in a decision.

    `kept` says that the tranche stayed: on its product (most steps), as an increase (`undo`), or as
    eligibility, by counting as switched (`label`).
    """

    round: int
    product: str
    step: str
    bidder: str
    k: int
    ticket: str
    kept: bool


@dataclass(frozen=True, slots=True)
class Outcome:
    state: State
    draws: tuple[Draw, ...]
    events: Mapping[str, tuple[Event, ...]]  # for every bidder
    steps: int = 0  # the work counted against `lottery.MAX_STEPS`
