"""What the demo needs from each procedure. `downtick.demo.players.PERFORMERS` lists them."""

from datetime import date
from typing import Protocol

from auction.models import Auction
from contracts.arithmetic.periods import months_between
from downtick.demo.script import Script

REASON = "Setting up the demo."


class Performer(Protocol):
    unattended_products: int | None = None  # None is all of the rulebook's.

    def attended_rulebook(self, text: str) -> str:
        return text

    def product_names(self, start: date, end: date) -> dict[str, str]:
        months = months_between(start, end) + 1
        return {"code": f"{months}-month", "name": f"{months}-month energy"}

    def before_publishing(self, auction: Auction) -> None:
        return None

    def after_seating(self, auction: Auction) -> None:
        return None

    def prepare(self, auction: Auction, seed: int) -> str:
        """Get the robots ready, and give the seed of their costs."""
        return f"{seed}-0"

    def start(self, auction: Auction, script: Script) -> None: ...

    def end_phase(self, auction: Auction, script: Script) -> None:
        """The robots bid first, so that a quick visitor does not wait for them."""

    def finish(self, auction: Auction, script: Script) -> None:
        """Robots play the officials too, without waiting for the clock."""

    def keep_moving(self, script: Script) -> None:
        """Called every second."""
