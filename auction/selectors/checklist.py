"""What the manager has settled before the opening, and what is missing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from django.urls import reverse

from auction import events
from auction.formats import MONITOR
from auction.models import Auction, Product, Role
from backbone import clock, signals
from backbone.formatting import counted, day, figure, moment


@dataclass(frozen=True)
class Step:
    text: str
    done: bool
    detail: str
    url: str
    optional: bool = False
    by_applying: bool = False  # Suppliers take it, for as long as applications are awaited.


def setup_step(auction: Auction, text: str, route: str, done: object, detail: str, optional: bool = False) -> Step:
    """A step that is taken on one of the pages of set-up."""
    return Step(text, bool(done), detail, reverse(f"auction:{route}", args=[auction.id]), optional)


def why_delivery_is_early(auction: Auction, products: Iterable[Product]) -> str:
    """A built-in rulebook has the dates of its filing, which may be long past."""
    bidding = (auction.starts_at or clock.now()).astimezone(auction.zone).date()
    early = [f"{each} on {day(each.delivery_start)}" for each in products if each.delivery_start < bidding]
    return f"Delivery would start before bidding does, on {day(bidding)}: {'; '.join(early)}." if early else ""


def steps_for_applying(auction: Auction) -> list[Step]:
    """What suppliers need, besides the publication, in order to apply."""
    appointed = auction.appointments.filter(role=Role.UTILITY).exists()
    detail = "The utility reviews credit where the rulebook says so, and keeps the contracts"
    asked = signals.joined_answers(events.steps_asked, Auction, auction=auction)
    return [setup_step(auction, "Appoint the utility's officer", "people", appointed, detail), *asked]


def steps_for_opening(auction: Auction) -> list[Step]:
    """What the apps above this one need by the opening."""
    return signals.joined_answers(events.last_steps_asked, Auction, auction=auction)


def awaited_applications(auction: Auction) -> str:
    """Their next date. Until the last has passed, suppliers register by applying and the manager only waits."""
    return " ".join(signals.answers(events.applications_asked, Auction, auction=auction))


def checklist(auction: Auction) -> list[Step]:
    return list(steps_in_order(auction))


def steps_in_order(auction: Auction) -> Iterator[Step]:
    """Each is read when it is reached, since the manager's pages want only the first that is missing."""
    step, limited = partial(setup_step, auction), auction.commodity.has_eligibility
    start = moment(auction.starts_at) if auction.starts_at else "With the time zone and the schedule"
    yield step("Set the start time", "schedule", auction.starts_at, start)
    detail = auction.help_desk or "Bidders see it on every page"
    yield step("Give the help desk’s number", "help-desk", auction.help_desk, detail, optional=True)
    products = list(auction.products.all())
    if not auction.is_trial:
        yield _delivery_step(auction, products)
    yield from auction.procedure.steps_for_terms(auction)
    roles = set(auction.appointments.values_list("role", "may_decide"))
    if not auction.is_trial:
        detail = "One of its people must be allowed to decide on the result"
        yield step("Appoint the commission", "people", (Role.COMMISSION, True) in roles, detail)
    if auction.uses(MONITOR):
        detail = "It rules on offers and certifies the result"
        yield step("Appoint the market monitor", "people", (Role.MONITOR, False) in roles, detail)
    if not auction.is_trial:
        yield from steps_for_applying(auction)
        yield step("Publish the auction", "publish", auction.is_published, "Suppliers can then see it and apply")
    seats = list(auction.seats.values_list("initial_eligibility", flat=True))
    target, detail = sum(product.target for product in products), f"{counted(len(seats), 'bidder')} registered"
    if limited:
        detail += f", eligible for {figure(sum(seats))} tranches against a target of {figure(target)}"
    registering = step("Register the bidders", "people", sum(seats) > target if limited else seats, detail)
    yield replace(registering, by_applying=True)
    yield from steps_for_opening(auction)
    yield from auction.procedure.last_steps(auction)


def _delivery_step(auction: Auction, products: list[Product]) -> Step:
    first, early = min(products, key=lambda each: each.delivery_start), why_delivery_is_early(auction, products)
    url = reverse("auction:product", args=[auction.id, first.id])
    return Step(
        "Check the delivery dates",
        bool(auction.starts_at) and not early,
        early or f"From {day(first.delivery_start)}",
        url,
    )
