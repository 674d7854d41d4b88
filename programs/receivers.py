"""How a program bears on each of its auctions. Each answer keeps within what the person who acts may see."""

from decimal import Decimal
from typing import Any

from django.urls import reverse

from accounts.actors import Actor
from accounts.models import Company, User
from applications.selectors.debarments import debarred_from, why_debarred
from auction import events
from auction.models import Auction, Product
from auction.program_access import Sight
from auction.selectors.checklist import Step
from backbone.errors import DomainError
from backbone.formatting import figure, money
from programs.selectors.plan import why_auction_is_over, why_unpublished_is_over
from programs.services.roster import invite_earlier_bidders
from reporting import ladder
from reporting.estimates import why_estimated

SHARE_FIELDS = {"target", "tranche_percent", "delivery_start", "delivery_end"}


def say_if_over(auction: Auction, actor: Actor, **_: Any) -> str:
    if auction.program is None or actor.user is None:
        return ""
    return why_auction_is_over(Sight(auction.program, actor.user), auction)


def warn_if_over(auction: Auction, actor: Actor, fields: frozenset[str], **_: Any) -> list[str]:
    """A published auction's change already needs a reason, and an unpublished one meets the check on publishing."""
    over = say_if_over(auction, actor) if fields & SHARE_FIELDS else ""
    return [f"{over} That is over 100%."] if over else []


def step_if_over(auction: Auction, **_: Any) -> list[Step]:
    """An auction can open without ever meeting the check on publishing."""
    over = why_unpublished_is_over(auction)
    url = reverse("auction:setup", args=[auction.id])
    return [Step("Keep the program within 100% of the load", False, over.rstrip("."), url)] if over else []


def invite(auction: Auction, actor: Actor, **_: Any) -> list[str]:
    return invite_earlier_bidders(Sight(auction.program, actor.user), auction) if auction.program else []


def refuse_debarred_seat(auction: Auction, company: Company, **_: Any) -> None:
    if refusal := why_debarred(auction, company):
        raise DomainError(f"{refusal} Lift that on the roster first.", rule="debarred")


def refuse_debarred_bidders(auction: Auction, **_: Any) -> None:
    if debarred := debarred_from(auction).filter(company__seats__auction=auction):
        listed = ", ".join(sorted(each.company.name for each in debarred))
        raise DomainError(
            f"Debarred, and still registered: {listed}. Revoke the registration, or lift the debarment.",
            rule="debarred",
        )


def offer_benchmark(product: Product, user: User, is_published: bool, **_: Any) -> tuple[Decimal, str] | None:
    program = product.auction.program
    if program is None:
        return None
    won = ladder.past_results(Sight(program)) if is_published else ladder.holdings(Sight(program, user))
    period = product.delivery_start, product.delivery_end
    bought = [rung for rung in won if rung.kind == "bought" and rung.share_of(*period)]
    blend = ladder.blended(bought, *period)
    if blend is None:
        return None
    return blend.price, (
        f"The standard offer’s blended price for this delivery is {money(blend.price)}, from the "
        f"{'released' if is_published else 'accepted'} results for {figure(blend.percent, 2)}% of the load. "
        f"{why_estimated(bought)}"
    ).strip()


def register() -> None:
    events.overbuying_asked.connect(say_if_over)
    events.products_changed.connect(warn_if_over)
    events.last_steps_asked.connect(step_if_over)
    events.published.connect(invite)
    events.seating_by_hand.connect(refuse_debarred_seat)
    events.opening.connect(refuse_debarred_bidders)
    events.benchmark_asked.connect(offer_benchmark)
