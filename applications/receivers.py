from typing import Any

from accounts.actors import Actor
from applications import limits
from applications.models import Filing
from applications.selectors.basics import find_rules
from applications.selectors.credit import volume_of
from applications.selectors.readiness import blocks_opening
from applications.services import seating
from auction import events
from auction.models import Auction
from backbone.errors import DomainError
from backbone.formatting import counted


def refuse_unsettled_seats(auction: Auction, **_: Any) -> None:
    if blocks := blocks_opening(auction):
        raise DomainError(" ".join(["The auction cannot open yet.", *blocks]), rule="applications")


def refuse_above_load_cap(auction: Auction, eligibility: int, **_: Any) -> None:
    rules, volume = find_rules(auction), volume_of(auction)
    if rules and rules.offer and (cap := limits.load_cap(rules, volume)) is not None and eligibility > cap:
        raise DomainError(
            f"{eligibility} is above the load cap of {cap}, which is {rules.offer.load_cap_percent}% "
            f"of the {counted(volume, 'tranche')} on offer.",
            field="eligibility",
        )


def follow_products(auction: Auction, actor: Actor, fields: frozenset[str], **_: Any) -> list[str]:
    rules = find_rules(auction)
    if rules is None or rules.offer is None:
        return []
    active = auction.applications.filter(rejected_at=None, withdrawn_at=None)
    offers = Filing.objects.filter(application__in=active, part=2).exclude(state=Filing.State.DRAFT)
    if rules.offer.priced and fields & {"min_starting_price", "max_starting_price"} and offers.exists():
        raise DomainError(
            "Bidders have made indicative offers for these products and prices. First reopen "
            f"{rules.part2.title}, under Applications, Eligibility and lists."
        )
    changed = seating.recompute(actor=actor, auction=auction, why="The products were changed.")
    return [f"The initial eligibility of {counted(changed, 'bidder')} changes with the caps."] if changed else []


def register() -> None:
    events.opening.connect(refuse_unsettled_seats)
    events.seating_by_hand.connect(refuse_above_load_cap)
    events.products_changed.connect(follow_products)
