"""The table of formats. Each says what is bought, who makes the result final, and how bids are taken.

Code asks the one question that it means, and never a format's name. Nothing here needs Django.
"""

from dataclasses import dataclass

from auction.commodities import CAPACITY, TRANCHES, Commodity


@dataclass(frozen=True)
class Approver:
    name: str
    certifies: bool  # Otherwise it accepts or rejects within a window, on the manager's report.
    has_settled: str
    has_refused: str


@dataclass(frozen=True)
class ProcedureSpec:
    """What is known of a procedure without Django. Its code lies in a higher package, so it is named by its path."""

    name: str  # Also its folder of fragments in templates/formats/.
    title: str
    implementation: str  # An `auction.procedure.Procedure`.
    wording: str  # A function from a rulebook and a format's name to the topics of the page of rules.
    product_keys: tuple[str, ...] = ()  # What every product must give, beyond the commodity's.

    def __getitem__(self, fragment: str) -> str:
        """For `{% include auction.fragments.product_cells %}`."""
        return f"formats/{self.name}/{fragment}.html"


Trait = Commodity | Approver | ProcedureSpec


@dataclass(frozen=True)
class Format:
    commodity: Commodity
    approver: Approver
    procedure: ProcedureSpec

    def uses(self, trait: Trait) -> bool:
        return trait is self.procedure or trait is self.commodity or trait is self.approver

    @property
    def product_keys(self) -> tuple[str, ...]:
        return (*self.commodity.product_keys, *self.procedure.product_keys)


COMMISSION = Approver("commission", certifies=False, has_settled="has decided on", has_refused="has rejected")
MONITOR = Approver("market monitor", certifies=True, has_settled="has certified", has_refused="has declined to certify")

CLOCK = ProcedureSpec(
    "clock",
    "clock bidding",
    "bidding.clock.procedure.ClockProcedure",
    "auction.rulebook.format_wording.clock_topics",
    product_keys=("min_starting_price", "max_starting_price"),
)
CAPACITY_WINDOW = ProcedureSpec(
    "capacity",
    "capacity",
    "bidding.capacity.procedure.CapacityProcedure",
    "auction.rulebook.format_wording.capacity_topics",
)
RFP_WINDOWS = ProcedureSpec("rfp", "sealed bids", "bidding.rfp.procedure.RfpProcedure", "bidding.rfp.rules.topics")

FORMATS = {
    "exit-price": Format(TRANCHES, COMMISSION, CLOCK),
    "rollback": Format(TRANCHES, COMMISSION, CLOCK),
    "sealed-finish": Format(TRANCHES, COMMISSION, CLOCK),
    "sealed-bid": Format(TRANCHES, COMMISSION, RFP_WINDOWS),
    "capacity": Format(CAPACITY, MONITOR, CAPACITY_WINDOW),
}


class UnknownFormat(ValueError):
    pass


def format_named(name: str) -> Format:
    try:
        return FORMATS[name]
    except KeyError:
        raise UnknownFormat(f"There is no format {name!r}. The formats are {', '.join(FORMATS)}.") from None


def formats_using(trait: Trait) -> list[str]:
    """Their names, for a query."""
    return [name for name, format in FORMATS.items() if format.uses(trait)]


# An RFP buys for low-income customers, whose load is apart from the standard offer's.
STANDARD_OFFER_FORMATS = [name for name in formats_using(TRANCHES) if name not in formats_using(RFP_WINDOWS)]


def formats_sharing_load(name: str) -> list[str]:
    """The formats whose awards divide the same load as this one's, and so count against the same caps."""
    return STANDARD_OFFER_FORMATS if name in STANDARD_OFFER_FORMATS else formats_using(format_named(name).procedure)
