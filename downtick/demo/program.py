"""The demo's program: a fictional utility, the results that it brought with it, and its plan."""

from datetime import date
from decimal import Decimal

from auction.delivery_years import days_of, year_of
from auction.models import EarlierResult, Program
from auction.program_access import Sight
from auction.services.programs import create_program
from backbone.holidays import add_business_days
from downtick.demo import cast
from programs.selectors.plan import WHOLE
from programs.services import earlier_results, plan
from reporting import ladder

UTILITY = "Imaginary Light & Power"
# For each of the last delivery years, oldest first: its 24-month product's price in the fall, then in the spring.
PRICES = (("58.40", "61.15"), ("82.70", "79.25"), ("71.90", "68.35"))
WINNERS = ("Fictional Generation", "Pretend Power Marketing")


def start() -> Program:
    return create_program(actor=cast.actor("manager"), utility=UTILITY, name=f"{UTILITY} standard offer")


def fill_ladder(program: Program) -> None:
    """Around its auctions: as much history as fits under them, and one planned auction that leaves a gap."""
    actor = cast.actor("manager")
    sight = Sight(program, actor.user)
    this_year = year_of(sight.today)
    for year, prices in enumerate(PRICES, this_year + 1 - len(PRICES)):
        start, end = days_of(year)[0], days_of(year + 1)[1]
        days = (date(year - 1, 10, 20), date(year, 3, 10))
        for day, price, winner in zip(days, prices, WINNERS, strict=True):
            if tranches := min(_room(sight, start, end), 12 if year == this_year else 25):
                result = EarlierResult(
                    auction_on=add_business_days(day, 1),
                    delivery_start=start,
                    delivery_end=end,
                    tranches=tranches,
                    tranche_percent=Decimal(1),
                    price=Decimal(price),
                    supplier=winner,
                )
                earlier_results.add_results(actor=actor, sight=sight, results=[result])
    start = days_of(this_year + 2)[0]
    for end in (days_of(this_year + 2)[1], days_of(this_year + 3)[1]):
        if tranches := min(_room(sight, start, end), 20):
            plan.plan_product(
                actor=actor,
                sight=sight,
                auction_on=add_business_days(date(this_year + 1, 10, 20), 1),
                delivery_start=start,
                delivery_end=end,
                tranches=tranches,
                tranche_percent=Decimal(1),
            )


def _room(sight: Sight, start: date, end: date) -> int:
    rungs = ladder.rungs(sight)
    days = {start, *(rung.start for rung in rungs if start <= rung.start <= end)}
    return max(int(WHOLE - max(sum(rung.share_of(day, day) for rung in rungs) for day in days)), 0)
