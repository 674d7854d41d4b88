"""The registered bidders' indicative offers, one by one for the commission and in total for the utility."""

from dataclasses import dataclass

from applications import offers
from applications.models import Version
from applications.selectors.basics import find_rules
from auction.models import Auction, Seat

FEWEST_TO_HIDE_AMONG = 2


@dataclass(frozen=True)
class Totals:
    """The tranches offered are None if their total would be one bidder's offer."""

    bidders: int
    eligibility: int
    offers: int
    at_maximum: int | None
    at_minimum: int | None
    senders: list[str]  # Every company that sent a Part 2, registered or not.


def signed_offers(auction: Auction, end: str = "max") -> dict[Seat, int]:
    """Each bidder's last offer, in tranches at one end of the range of starting prices."""
    rules = find_rules(auction)
    if rules is None or rules.offer is None:
        return {}
    versions = Version.objects.filter(filing__application__auction=auction, answers__has_key="offer")
    signed = dict(versions.order_by("number").values_list("filing__application__company_id", "answers__offer"))
    products = list(auction.products.all())
    return {
        seat: offers.total(rules.offer, products, signed[seat.company_id], end)
        for seat in auction.seats.all()
        if seat.company_id in signed
    }


def totals(auction: Auction) -> Totals | None:
    """Nothing while bidders are still being registered: each step of a running total would be one bidder's offer."""
    eligibilities = list(auction.seats.values_list("initial_eligibility", flat=True))
    if not auction.opened_at:
        sent = auction.rosters.filter(part=2).last()
        if sent is None or set(sent.companies.values_list("pk")) != set(auction.seats.values_list("company_id")):
            return None
    highest, lowest = signed_offers(auction), signed_offers(auction, "min")
    anonymous = len(highest) >= FEWEST_TO_HIDE_AMONG
    at_maximum, at_minimum = (sum(each.values()) if anonymous else None for each in (highest, lowest))
    sent_in = Version.objects.filter(filing__application__auction=auction, filing__part=2)
    senders = sorted(set(sent_in.values_list("filing__application__company__name", flat=True)), key=str.casefold)
    return Totals(len(eligibilities), sum(eligibilities), len(highest), at_maximum, at_minimum, senders)
