"""What the rest of the product asks of a format's way of taking bids. Each implements it in `bidding/NAME/`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol
from uuid import UUID

from auction.formats import ProcedureSpec

if TYPE_CHECKING:
    from django.forms import Field

    from auction.access import Viewer
    from auction.models import Auction, Product, Seat
    from auction.selectors.checklist import Step
    from documents.cells import Sheet
    from documents.charts import Chart


class Replay(NamedTuple):
    """A scenario, and the stored result that replaying it must give."""

    scenario: dict[str, Any]
    result: dict[str, Any]


class Supply(NamedTuple):
    """The tranches bid and the target, by product, in one round or window."""

    number: int
    bid: dict[str, int]
    targets: dict[str, int]


class Concern(NamedTuple):
    """A reason for the commission to look more closely."""

    kind: str
    detail: str


@dataclass(frozen=True)
class Totals:
    """All that X.3.1 lets the public know of one delivery year. The price is in $/MW-day."""

    product: Product
    price: Decimal | None
    offered_mw: Decimal
    cleared_mw: Decimal


class Procedure(Protocol):
    """Subclass it to inherit the defaults. Only `is_sealed`, `own_state`, `replays` and `report` have none."""

    step: str = "window"  # What one turn of bidding is called.
    seats_while_open: bool = False
    traces_awards: bool = False  # Whether the route `commission:award` explains an award.

    def steps_for_terms(self, auction: Auction) -> Iterable[Step]:
        """What the checklist asks for before the auction is published."""
        return ()

    def last_steps(self, auction: Auction) -> Iterable[Step]:
        """What it asks for once the bidders are seated."""
        return ()

    def product_fields(self, auction: Auction) -> dict[str, Field]:
        """A product's form, beyond the commodity's fields."""
        return {}

    def product_terms(self, product: Product) -> str:
        """What follows the quantity when bidders are told of a product."""
        return ""

    def dates(self, auction: Auction) -> Iterable[tuple[str, str, datetime]]:
        """Its own entries in the public calendar: a key, a title and a time."""
        return ()

    def is_sealed(self, auction: Auction) -> bool:
        """Whether the record still holds bids that no official may see."""

    def bidding_ended_at(self, auction: Auction) -> datetime | None:
        return auction.closed_at

    def tells_on_clearing(self, auction: Auction) -> bool:
        """Whether it gives the bidders and the utility their result itself, before the review."""
        return False

    def replays(self, auction: Auction) -> dict[str, Replay]:
        """A closed auction's scenarios. Where there are several, the keys tell their files apart."""

    def report(self, auction: Auction) -> Iterable[Sheet | Chart]:
        """Its part of the confidential report."""

    def appendices(self, auction: Auction) -> Iterable[Sheet]:
        """Tables for the report's workbook that are too long for its PDF."""
        return ()

    def supply(self, auction: Auction) -> Sequence[Supply]:
        """Each step that counts and has been calculated."""
        return ()

    def first_bids(self, auction: Auction) -> Mapping[str, Mapping[str, int]]:
        """By seat code and product, the tranches of each bidder that bid any in the first step."""
        return {}

    def first_offers(self, auction: Auction) -> Mapping[str, Mapping[str, int | Decimal]]:
        """As `first_bids`, in the commodity's unit, once the auction has closed."""
        return self.first_bids(auction)

    def concerns(self, auction: Auction) -> Iterable[Concern]:
        """Its own flags on a closed auction, beyond interventions and outages."""
        return ()

    def void_steps(self, auction: Auction) -> int | None:
        """None where a step cannot be declared void."""
        return None

    def void_steps_of(self, seat: Seat) -> Iterable[UUID]:
        """Those that the bidder had bid in."""
        return ()

    def own_state(self, viewer: Viewer) -> Sheet:
        """Where one bidder stands, with a row for each product and the same columns at every stage."""

    def unbid_until(self, seat: Seat) -> datetime | None:
        """In a live auction: the running deadline, if this bidder may bid by it and has not."""
        return None

    def own_rounds(self, viewer: Viewer) -> Sequence[Sheet]:
        """What one bidder was told of each round, beginning with its prices. A sealed window has none."""
        return ()

    def totals(self, auction: Auction) -> Sequence[Totals]:
        """What was offered and cleared, where that stands in for the awards in public."""
        return ()

    def public_totals(self, auction: Auction) -> Sequence[Totals] | None:
        """`totals`, once a release may show them."""
        return None


@cache
def implementation_of(spec: ProcedureSpec) -> Procedure:
    procedure: Procedure = resolve_name(spec.implementation)()
    return procedure
