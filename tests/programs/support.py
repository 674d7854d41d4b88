"""A program with the officials of a world, driven through the real services."""

from datetime import date
from decimal import Decimal

from django.urls import reverse

from accounts.actors import Actor
from auction.models import EarlierResult, Program
from auction.program_access import Sight
from programs.selectors import plan
from programs.services import earlier_results, next_auction
from programs.services.plan import plan_product
from reporting import ladder

START, END = date(2031, 6, 1), date(2032, 5, 31)
TABLE = (
    b"Auction date,Delivery start,Delivery end,Tranches,Price ($/MWh),Supplier\n"
    b"10/22/2024,6/1/2031,5/31/2032,30,$70.00,Acorn Power LLC\n"
    b"3/4/2025,6/1/2031,5/31/2033,10,$82.00,Gone Generation\n"
)


def sight(world, user="manager"):
    return Sight(Program.objects.get(pk=world.auction.program_id), getattr(world, user) if user else None)


def url(world, route, **arguments):
    name = route if ":" in route else f"programs:{route}"
    return reverse(name, kwargs={"program_id": world.auction.program_id, **arguments})


def month(world, user="manager", day=START):
    """Bought, on offer, planned, open and the price."""
    seen = sight(world, user)
    [span] = [each for each in plan.months(ladder.rungs(seen), seen.today) if each.start == day]
    return span.bought, span.offered, span.planned, span.open, span.price


def bought_earlier(world, tranches, price="70.00", supplier="", start=START, end=END, reason=""):
    result = EarlierResult(
        auction_on=date(2024, 10, 22),
        delivery_start=start,
        delivery_end=end,
        tranches=tranches,
        tranche_percent=Decimal(1),
        price=Decimal(price),
        supplier=supplier,
    )
    earlier_results.add_results(actor=world.actor, sight=sight(world), results=[result], reason=reason)
    return result


def planned(world, tranches, on=date(2031, 5, 6), start=START, end=END, **options):
    return plan_product(
        actor=world.actor,
        sight=sight(world),
        auction_on=on,
        delivery_start=start,
        delivery_end=end,
        tranches=tranches,
        tranche_percent=Decimal(1),
        **options,
    )


def create_next(world, on=date(2031, 5, 6), name="Next", text=None, **options):
    return next_auction.create_next(
        actor=Actor(world.manager),
        sight=sight(world),
        name=name,
        auction_on=on,
        rulebook_text=text or world.auction.rulebook_text,
        signed_name="Test Manager",
        **options,
    )
