"""The drill's auctions, with rounds of a few seconds, and its robots."""

import random
import re
from datetime import timedelta

from django.conf import settings
from django.test import Client

from accounts.actors import Actor
from accounts.models import Company, User
from auction import rulebook
from auction.models import Auction
from auction.services import creation, people, products, terms
from backbone import clock
from bidding.api import tokens
from drill.evidence import Evidence
from drill.robots import Orders, Robot

REASON = "The drill goes on."
BIDDERS = ("A", "B", "C", "D")
# The extension is long and plentiful, so that a slow machine alone causes no default bid.
TIMES = {"bidding_seconds": 6, "calculating_seconds": 0, "reporting_seconds": 1, "seconds": 20}


def create_manager() -> Actor:
    user = User.objects.create_user(
        email="manager@drill.example", name="Manager", is_official=True, may_create_auctions=True
    )
    User.objects.filter(pk=user.pk).update(has_second_factor=True)
    return Actor(user, via="robot")


def create_auction(manager: Actor, name: str, times: dict[str, int], starts_in: float) -> Auction:
    text = rulebook.builtin_text(name).replace("allowed = 2", "allowed = 50")
    for key, seconds in {**times, "shortest_bidding_seconds": 1, "shortest_gap_seconds": 1}.items():
        text = re.sub(rf"^{key} = .*$", f"{key} = {seconds}", text, flags=re.MULTILINE)
    auction = creation.create_auction(actor=manager, name="Fault drill", rulebook_text=text)
    auction.appointments.update(undertaking_signed_at=clock.now())
    terms.set_schedule(
        actor=manager,
        auction=auction,
        name=auction.name,
        starts_at=clock.now() + timedelta(seconds=starts_in),
        time_zone="UTC",
        holidays=[],
    )
    prices = {each.code: each.max_starting_price for each in auction.products.all() if each.max_starting_price}
    products.announce_prices(actor=manager, auction=auction, prices=prices, reason=REASON)
    if auction.rules.clock and auction.rules.clock.reporting.floor_is_secret:
        Auction.objects.filter(pk=auction.pk).update(reporting_floor=10)
    return auction


def sign_in(person: User) -> str:
    browser = Client()
    browser.force_login(person)
    return browser.cookies[settings.SESSION_COOKIE_NAME].value


def seat_robots(
    auction: Auction, manager: Actor, urls: list[str], seed: int, orders: Orders, evidence: Evidence
) -> list[Robot]:
    robots = []
    for number, code in enumerate(BIDDERS):
        company = Company.objects.create(name=f"Drill Supplier {code}")
        trader = User.objects.create_user(email=f"{code.lower()}@drill.example", name=f"Trader {code}", company=company)
        people.seat_bidder(actor=manager, auction=auction, company=company, eligibility=22, code=code)
        token, session = tokens.issue(actor=Actor(trader), name="drill"), sign_in(trader)
        evidence.secrets += [token, session]
        robot = Robot(
            code=code,
            token=token,
            cookie=f"{settings.SESSION_COOKIE_NAME}={session}",
            auction_id=str(auction.id),
            urls=urls[::-1] if number % 2 else urls,  # Its socket stays with the first.
            holds_back=number >= 2,
            rng=random.Random(f"{seed} {code}"),
            orders=orders,
            evidence=evidence,
        )
        robots.append(robot)
    return robots
