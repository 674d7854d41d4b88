"""The demo's program: a fictional utility, the results that it brought with it, and its plan."""

from datetime import date, timedelta
from decimal import Decimal

from auction.delivery_years import days_of, year_of
from auction.library.services import add_rulebook
from auction.models import EarlierResult, Program
from auction.program_access import Sight
from auction.rulebook import Rulebook
from auction.services.programs import create_program
from backbone.holidays import add_business_days
from downtick.demo import cast
from programs.selectors.plan import WHOLE, Span, gaps, months
from programs.services import earlier_results, plan
from reporting import ladder

UTILITY = "Imaginary Light & Power"
# For each of the last delivery years, oldest first: its 24-month product's price in the fall, then in the spring.
PRICES = (("58.40", "61.15"), ("82.70", "79.25"), ("71.90", "68.35"))
SHORT_PRICE = "66.80"  # Of the shorter products that top this year up.
LEAD = timedelta(weeks=10)
WINNERS = ("Fictional Generation", "Pretend Power Marketing")


def start() -> Program:
    return create_program(actor=cast.actor("manager"), utility=UTILITY, name=f"{UTILITY} standard offer")


def fill_library(program: Program, rules: Rulebook) -> None:
    add_rulebook(actor=cast.actor("manager"), program=program, title=rules.title, text=rules.text)


def fill_ladder(program: Program) -> None:
    """Around its auctions: a history that serves the whole load of this delivery year, and a plan that leaves a gap."""
    actor = cast.actor("manager")
    sight = Sight(program, actor.user)
    this_year = year_of(sight.today)
    first_day, last_day = days_of(this_year)

    def buy(held: date, start: date, end: date, most: int, price: str, winner: str) -> None:
        if tranches := min(_room(sight, start, end), most):
            result = EarlierResult(
                auction_on=add_business_days(held, 1),
                delivery_start=start,
                delivery_end=end,
                tranches=tranches,
                tranche_percent=Decimal(1),
                price=Decimal(price),
                supplier=winner,
            )
            earlier_results.add_results(actor=actor, sight=sight, results=[result])

    def open_from(day: date) -> list[Span]:
        return gaps(months(ladder.rungs(sight), sight.today), day)

    for year, prices in enumerate(PRICES, this_year + 1 - len(PRICES)):
        days = (date(year - 1, 10, 20), date(year, 3, 10))
        for day, price, winner in zip(days, prices, WINNERS, strict=True):
            buy(day, days_of(year)[0], days_of(year + 1)[1], 12 if year == this_year else 25, price, winner)
    spring = date(this_year, 3, 10)
    buy(spring, first_day, last_day, 100, SHORT_PRICE, WINNERS[0])
    for gap in open_from(first_day):
        if gap.start <= last_day:
            buy(spring, gap.start, min(gap.end, last_day), 100, SHORT_PRICE, WINNERS[1])

    # Far enough ahead for a visitor to create the auction with its whole calendar.
    for gap in open_from(sight.today + 2 * LEAD)[:2]:
        if tranches := min(_room(sight, gap.start, gap.end) // 2, 40):
            plan.plan_product(
                actor=actor,
                sight=sight,
                auction_on=add_business_days(max(gap.start - LEAD, sight.today + LEAD), 1),
                delivery_start=gap.start,
                delivery_end=gap.end,
                tranches=tranches,
                tranche_percent=Decimal(1),
            )


def _room(sight: Sight, start: date, end: date) -> int:
    rungs = ladder.rungs(sight)
    days = {start, *(rung.start for rung in rungs if start <= rung.start <= end)}
    return max(int(WHOLE - max(sum(rung.share_of(day, day) for rung in rungs) for day in days)), 0)
