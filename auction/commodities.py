"""What an auction buys. It decides units, a product's fields, caps and contracts. Nothing here needs Django."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Commodity:
    name: str
    unit: str
    priced_per: str
    share_of: str  # What a supplier holds a share of.
    product_keys: tuple[str, ...]  # What every product must give.
    is_energy: bool  # Billed by the hourly load, and valued against forward prices.
    has_eligibility: bool
    nothing_won: str


TRANCHES = Commodity(
    name="tranches",
    unit="tranche",
    priced_per="MWh",
    share_of="load",
    product_keys=("target", "tranche_percent"),
    is_energy=True,
    has_eligibility=True,
    nothing_won="You won no tranches.",
)
CAPACITY = Commodity(
    name="capacity",
    unit="MW",
    priced_per="MW-day",
    share_of="capacity",
    product_keys=("requirement_mw", "net_cone"),
    is_energy=False,
    has_eligibility=False,
    nothing_won="None of your capacity cleared.",
)
