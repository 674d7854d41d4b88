"""Fictional resources, robot sellers and stand-in officials for a capacity auction, all through the real services."""

import contextlib
import random
from datetime import date
from decimal import Decimal

from accounts.actors import Actor
from auction.models import Auction, Product, Seat
from auction.rulebook.base import cents
from backbone import jobs
from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.models import TENTH, Cost, Finding, Package, Resource, Window
from bidding.capacity.rules import net_cone, rules_of
from bidding.capacity.services import offers, resources, results, rulings, window
from bidding.capacity.services.costs import agree_cost, propose_cost
from downtick.demo import cast
from downtick.demo.performer import Performer
from downtick.demo.script import Script

PLACES = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Juniper", "Larch", "Maple", "Rowan", "Spruce", "Willow", "Yew")
SUPPLY_RATIO = Decimal("1.45")  # Installed capacity in all, over the largest requirement.
# Each seller's fleet: a name, a type, and its share of the seller's capacity in percent.
FLEET = (
    ("Falls 1", Resource.Kind.EXISTING, 45),
    ("Falls 2", Resource.Kind.EXISTING, 35),
    ("Demand Pool", Resource.Kind.DEMAND, 8),
)
EXTRAS = (("Ridge Turbine", Resource.Kind.PLANNED, 12), ("Lighting Retrofit", Resource.Kind.EFFICIENCY, 12))


class CapacityPerformer(Performer):
    unattended_products = 1

    def product_names(self, start: date, end: date) -> dict[str, str]:
        return {"code": f"{start:%Y}-{end:%y}", "name": f"Delivery year {start:%Y}/{end:%y}"}

    def prepare(self, auction: Auction, seed: int) -> str:
        manager, monitor = cast.actor("manager"), cast.actor("monitor")
        sellers = [cast.actor(code) for code in cast.SUPPLIERS]
        prepare(auction, manager=manager, monitor=monitor, sellers=sellers, rng=random.Random(seed))
        return super().prepare(auction, seed)

    def start(self, auction: Auction, script: Script) -> None:
        open_window(auction, manager=cast.actor("manager"), seed=script.lottery_seed)
        self._offer(auction, script)

    def end_phase(self, auction: Auction, script: Script) -> None:
        self.finish(auction, script)

    def finish(self, auction: Auction, script: Script) -> None:
        if not auction.certified_at and not auction.rejection:
            if selectors.is_sealed(auction):
                self._offer(auction, script)
            finish(auction, manager=cast.actor("manager"), monitor=cast.actor("monitor"))

    def keep_moving(self, script: Script) -> None:
        for running in Window.objects.filter(auction_id=script.auction_id, state=Window.State.OPEN):
            with contextlib.suppress(DomainError):
                self._offer(running.auction, script)

    def _offer(self, auction: Auction, script: Script) -> None:
        sellers = [cast.actor(code) for code in cast.robots(script)]
        robots_offer(auction, sellers=sellers, rng=random.Random(script.cost_seed))


def prepare(auction: Auction, *, manager: Actor, monitor: Actor, sellers: list[Actor], rng: random.Random) -> None:
    products = list(auction.products.all())
    supply = max(product.requirement_mw or Decimal(0) for product in products) * SUPPLY_RATIO
    weights = [rng.randint(4, 14) for _ in sellers]
    for number, (seller, weight) in enumerate(zip(sellers, weights, strict=True)):
        seat = _seat(auction, seller)
        for name, kind, percent in (*FLEET, EXTRAS[number % len(EXTRAS)]):
            generates = kind in (Resource.Kind.EXISTING, Resource.Kind.PLANNED)
            particulars = resources.Particulars(
                name=f"{PLACES[number % len(PLACES)]} {name}",
                kind=kind,
                installed_mw=(supply * weight / sum(weights) * percent / 100).quantize(TENTH),
                outage_percent=Decimal(rng.randint(30, 90)) / 10 if generates else None,
                cleared_in_base_auction=kind == Resource.Kind.EXISTING,
                details="A fictional resource for the demo.",
            )
            resource = resources.save_resource(actor=seller, seat=seat, particulars=particulars)
            resources.review_resource(actor=manager, resource=resource, version=resource.version, approve=True)
            for product in products if resource.has_cost else ():
                _agree_cost(seller, monitor, resource, product, rng)


def open_window(auction: Auction, *, manager: Actor, seed: str | None) -> None:
    window.open_window(actor=manager, auction=auction, seed=seed)


def robots_offer(auction: Auction, *, sellers: list[Actor], rng: random.Random) -> None:
    for seller in sellers:
        seat = _seat(auction, seller)
        for product in auction.products.all():
            if selectors.standing_offer(seat, product) is None:
                rows = _rows(seat, product, rng)
                review = offers.review(actor=seller, seat=seat, product=product, source=rows)
                offers.confirm(actor=seller, seat=seat, token=review.token)


def finish(auction: Auction, *, manager: Actor, monitor: Actor) -> None:
    if selectors.is_sealed(auction):
        window.close_now(actor=manager, auction=auction)
    for package in Package.objects.filter(seat__auction=auction, verdict=""):
        if package.problems:
            bars = selectors.unwaivable(package.seat)
            rulings.judge_package(
                actor=manager, seat=package.seat, accept=not bars, reason=" ".join(bars) or "Waived for the demo."
            )
    for cost in selectors.awaited_costs(auction):
        figures = {"default_rate": Decimal(90), "revenues": Decimal(20), "base_price": Decimal(60)}
        agree_cost(actor=monitor, cost=cost, version=cost.version, note="The demo's figure.", **figures)
    for finding in selectors.findings(auction).filter(outcome=""):
        outcome = Finding.Outcome.RAISE if finding.kind == Finding.Kind.MINIMUM else Finding.Outcome.PASS
        floor = cents(rules_of(auction).minimum_offer(finding.product))
        rulings.rule(actor=monitor, finding=finding, outcome=outcome, price=floor, grounds="The demo's ruling.")
    results.start_clearing(actor=manager, auction=auction)
    jobs.run_waiting()
    results.certify(actor=monitor, auction=auction)


def _seat(auction: Auction, seller: Actor) -> Seat:
    return auction.seats.get(company__people=seller.user)


def _share_of_net_cone(product: Product, rng: random.Random, least: int, most: int) -> Decimal:
    return cents(net_cone(product) * rng.randint(least * 10, most * 10) / 1000)


def _agree_cost(seller: Actor, monitor: Actor, resource: Resource, product: Product, rng: random.Random) -> None:
    basis, amount = rng.choice(Cost.Basis.values), _share_of_net_cone(product, rng, 15, 70)
    documented = basis == Cost.Basis.DOCUMENTED
    cost = propose_cost(
        actor=seller,
        resource=resource,
        product=product,
        basis=basis,
        asked=amount if documented else None,
        explanation="Fictional labor, upkeep and taxes." if documented else "",
    )
    figures = {
        Cost.Basis.DEFAULT.value: {"default_rate": amount + 20, "revenues": Decimal(20)},
        Cost.Basis.BASE_AUCTION.value: {"base_price": amount},
    }
    agree_cost(actor=monitor, cost=cost, version=cost.version, note="", **figures.get(basis, {}))


def _rows(seat: Seat, product: Product, rng: random.Random) -> list[tuple[str, str, str]]:
    """All of each resource in three blocks, from its cost or a share of Net CONE upwards."""
    costs, rows = selectors.agreed_costs(seat, product), []
    for resource in selectors.approved_resources(seat):
        least, most = (70, 110) if resource.kind == Resource.Kind.PLANNED else (30, 90)
        price = costs.get(str(resource.id)) or _share_of_net_cone(product, rng, least, most)
        quarter = (resource.unforced_mw_in(product) / 4).quantize(TENTH)
        for mw in (resource.unforced_mw_in(product) - 2 * quarter, quarter, quarter):
            price += _share_of_net_cone(product, rng, 2, 15)
            if mw:
                rows.append((resource.name, str(mw), str(price)))
    return rows
