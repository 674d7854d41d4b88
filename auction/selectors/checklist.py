"""What the manager has settled before the opening, and what is missing."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse

from auction.models import Auction, Product, Role
from backbone.formatting import counted, figure, moment


@dataclass(frozen=True)
class Step:
    text: str
    done: bool
    detail: str
    url: str
    optional: bool = False


def checklist(auction: Auction) -> list[Step]:
    def step(text: str, route: str, done: object, detail: str, optional: bool = False) -> Step:
        return Step(text, bool(done), detail, reverse(f"auction:{route}", args=[auction.id]), optional)

    products, rules = list(auction.products.all()), auction.rules.clock
    roles = set(auction.appointments.values_list("role", "may_decide"))
    seats = list(auction.seats.values_list("initial_eligibility", flat=True))
    target = sum(product.target for product in products)

    def steps() -> Iterator[Step]:
        start = moment(auction.starts_at) if auction.starts_at else "With the time zone and the schedule"
        yield step("Set the start time", "schedule", auction.starts_at, start)
        if rules and rules.reporting.floor_is_secret:
            floor = auction.reporting_floor
            yield step(
                "Set the reporting floor", "secrets", floor is not None, "Secret; supply under it is not reported"
            )
        if rules and rules.reservation_prices:
            unset = [product for product in products if product.reservation_price is None]
            url = _product_url(auction, (unset or products)[0])
            detail = f"None yet for {', '.join(map(str, unset))}" if unset else "Secret; nothing is bought above them"
            yield Step("Set the reservation prices", not unset, detail, url, optional=auction.is_trial)
        if rules and rules.volume_cuts:
            detail = "Secret; without them the volume cannot be cut once bidding starts"
            yield step("Record the criteria for a cut", "secrets", auction.cut_criteria, detail, optional=True)
        if not auction.is_trial:
            detail = "One of its people must be allowed to decide on the result"
            yield step("Appoint the commission", "people", (Role.COMMISSION, True) in roles, detail)
        if not auction.is_clock:
            detail = "It rules on offers and certifies the result"
            yield step("Appoint the market monitor", "people", (Role.MONITOR, False) in roles, detail)
        if not auction.is_trial:
            yield step("Publish the auction", "publish", auction.is_published, "Suppliers can then see it and apply")
        detail = f"{counted(len(seats), 'bidder')} seated"
        if rules:
            detail += f", eligible for {figure(sum(seats))} tranches against a target of {figure(target)}"
        yield step("Register or seat the bidders", "people", sum(seats) > target if rules else seats, detail)
        if rules:
            announced = auction.prices_announced_at
            notice = counted(rules.schedule.prices_notice_days, "business day")
            detail = f"Announced on {moment(announced)}" if announced else f"At least {notice} before the start"
            yield step("Announce the round 1 prices", "prices", announced, detail)

    return list(steps())


def _product_url(auction: Auction, product: Product) -> str:
    return reverse("auction:product", args=[auction.id, product.id])
