"""The tables of a rulebook that other apps own. Their modules must import without Django."""

from functools import cache
from pkgutil import resolve_name

from auction.rulebook.base import SECTIONS, Section

# By name, since this package may not import the apps that come after it.
LISTED = (
    "applications.rules:Qualification",
    "bidding.capacity.rules:CapacityRules",
    "bidding.rfp.rules:RfpRules",
    "contracts.rules:ContractRules",
    "reporting.commission.rules:Review",
)


def sections() -> dict[str, type[Section]]:
    """By key: Downtick's own, and any that the calling program has declared."""
    return _listed() | SECTIONS


@cache
def _listed() -> dict[str, type[Section]]:
    return {section.KEY: section for section in map(resolve_name, LISTED)}
