"""What counts of each offer, after verdicts, rulings and revisions. The clearing and every page read it here."""

from dataclasses import dataclass
from decimal import Decimal

from auction.models import Auction, Product, Seat
from backbone.formatting import money, stamp
from bidding.capacity import lots, selectors
from bidding.capacity.models import Cost, Finding, Offer, Package
from documents.record.capacity import RuledLot, Year, ruled_lots

FATES = {
    "confirmed": "Counts",
    "withdrawn": "Withdrawal",
    "rejected": "Rejected",
    "removed": "Left out",
    "changed": "Changed",
}


@dataclass(frozen=True)
class Counted:
    """One seller's offer for one year, as it goes into the clearing. Mitigation comes later."""

    offer: Offer  # The last of the window.
    lots: list[lots.Lot]
    changes: list[str]  # A sentence for each way in which it differs from `offer`.
    is_rejected: bool = False

    @property
    def total_mw(self) -> Decimal:
        return lots.total_mw(self.lots)

    @property
    def status(self) -> str:
        if not self.offer.lots:
            return "withdrawn"
        if self.is_rejected:
            return "rejected"
        return "removed" if not self.lots else "changed" if self.changes else "confirmed"


@dataclass(frozen=True)
class Fate:
    offer: Offer
    word: str
    changes: list[str]


def rejected_sellers(auction: Auction) -> set[str]:
    rejected = Package.objects.filter(seat__auction=auction, verdict=Package.Verdict.REJECTED)
    return set(rejected.values_list("seat__code", flat=True))


def year_of(product: Product, seat: Seat | None = None) -> Year:
    """Every seller's acts, or one's."""
    seats = [seat] if seat else product.auction.seats.all()
    costs = Cost.objects.filter(product=product, resource__seat__in=seats).values_list("resource_id", "agreed")
    year = Year(costs={str(resource): agreed for resource, agreed in costs if agreed is not None})
    offers = selectors.standing_offers(product.auction).filter(product=product, seat__in=seats)
    year.offers = dict(offers.values_list("seat__code", "lots"))
    for offer in selectors.revisions(product.auction).filter(product=product, seat__in=seats):
        year.revisions[offer.lots[0]["resource"]] = offer.lots[0]
    for finding in Finding.objects.filter(product=product, resource__seat__in=seats).exclude(outcome=""):
        year.rulings[str(finding.id)] = {
            "resource": str(finding.resource_id),
            "outcome": finding.outcome,
            "price": finding.price,
            "voids_revision": finding.voids_revision,
        }
    return year


def counted(product: Product, seat: Seat | None = None) -> list[Counted]:
    """Every seller's offer by name, or one's. The caller decides who may see them."""
    offers = selectors.standing_offers(product.auction).filter(product=product)
    offers = (offers.filter(seat=seat) if seat else offers).select_related("seat__company", "confirmed_by", "product")
    if selectors.is_sealed(product.auction):
        return [Counted(offer, offer.lots, []) for offer in offers]
    year, rejected = year_of(product, seat), rejected_sellers(product.auction)
    return [
        Counted(offer, [], ["The package is rejected, so none of this offer counts."], is_rejected=True)
        if offer.seat.code in rejected
        else _after_rulings(offer, ruled_lots(year, offer.seat.code))
        for offer in offers.order_by("seat__company__name")
    ]


def fates(seat: Seat) -> list[Fate]:
    """What became of each of a seller's confirmations, newest first."""
    wholes = {whole.offer.product_id: whole for year in seat.auction.products.all() for whole in counted(year, seat)}
    found, seen = [], set()
    for offer in seat.capacity_offers.select_related("product", "confirmed_by", "revises").order_by(
        "-confirmed_at", "-number"
    ):
        slot = offer.product_id, offer.revises_id
        found.append(Fate(offer, "Replaced", []) if slot in seen else _fate(offer, wholes[offer.product_id]))
        seen.add(slot)
    return found


def _fate(offer: Offer, whole: Counted) -> Fate:
    if offer.revises is None or whole.is_rejected:
        return Fate(offer, FATES[whole.status], whole.changes)
    if offer.revises.voids_revision:
        return Fate(offer, "Void", ["The monitor then let the offer of the window stand, so this does not count."])
    (lot,) = offer.lots
    now = [each for each in whole.lots if each["resource"] == lot["resource"]]
    return Fate(offer, "Counts", []) if now == [lot] else Fate(offer, "Changed" if now else "Left out", whole.changes)


def ruling_text(outcome: str, price: Decimal | str | None, until: str = "", *, voids_revision: bool = False) -> str:
    return {
        Finding.Outcome.PASS.value: "The offer of the window stands, and its revision does not count."
        if voids_revision
        else "The offer stands.",
        Finding.Outcome.REMOVE.value: "The offer is removed.",
        Finding.Outcome.RAISE.value: f"Prices below {money(price)} are raised to it.",
        Finding.Outcome.REPLACE.value: f"The offer fails, so the year's price is at least {money(price)}.",
        Finding.Outcome.REVISE.value: f"The offer counts only if it is revised to at most {money(price)} by {until}.",
    }.get(outcome, "No ruling yet.")


def ruling_on(finding: Finding) -> str:
    until = stamp(finding.revise_until)
    return ruling_text(finding.outcome, finding.price, until, voids_revision=finding.voids_revision)


def _after_rulings(offer: Offer, ruled: list[RuledLot]) -> Counted:
    kept, changes = [], []
    for lot in ruled:
        name = lot.offered["name"]
        if lot.revision:
            changes.append(f"{name} was revised to {lots.spelled(lot.revision)}.")
        if lot.missed_limit is not None:
            changes.append(f"{name} is left out, since it is above the monitor's limit of {money(lot.missed_limit)}.")
        elif not lot.blocks:
            changes.append(f"{name} was removed by the monitor.")
        elif lot.floor:
            changes.append(f"{name} was raised to the monitor's floor of {money(lot.floor)}.")
        if lot.blocks:
            blocks = [{"mw": f"{block.mw:.1f}", "price": f"{block.price:.2f}"} for block in lot.blocks]
            kept.append({**lot.offered, "blocks": blocks})
    return Counted(offer, kept, changes)
