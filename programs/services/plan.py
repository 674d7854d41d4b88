"""Planning products, and starting and naming the program."""

from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.db.models import Q

from accounts.actors import Actor
from applications import names
from auction.models import PlannedProduct, Program, Utility
from auction.program_access import Sight, programs_of
from auction.services.programs import create_program, lock_program, log
from backbone.errors import DomainError
from backbone.formatting import counted, day
from programs.selectors.plan import why_over
from reporting import ladder
from reporting.ladder import Rung

MOST_YEARS = 10  # Of one product's delivery. More is a slip in the year.


@transaction.atomic
def plan_product(
    *,
    actor: Actor,
    sight: Sight,
    auction_on: date,
    delivery_start: date,
    delivery_end: date,
    tranches: int,
    tranche_percent: Decimal,
    reason: str = "",
    instead_of: PlannedProduct | None = None,
) -> PlannedProduct:
    lock_program(sight.program)
    if instead_of:
        remove_planned(actor=actor, sight=sight, line=instead_of)
    if auction_on < sight.today:
        raise DomainError("That day has passed. Enter what was bought under Earlier results.", field="auction_on")
    check_period(auction_on, delivery_start, delivery_end)
    period = {"auction_on": auction_on, "delivery_start": delivery_start, "delivery_end": delivery_end}
    if any(period.items() <= vars(each).items() for each in ladder.still_planned(sight)):
        raise DomainError("The plan has this product for that auction. Change its tranches instead.")
    line = PlannedProduct(program=sight.program, tranches=tranches, tranche_percent=tranche_percent, **period)
    over = require_room(ladder.rungs(sight), [ladder.of_plan(line)], reason)
    line.save()
    log(sight.program, f"Planned {describe(ladder.of_plan(line))}. {over}".strip(), actor=actor, reason=reason)
    return line


@transaction.atomic
def remove_planned(*, actor: Actor, sight: Sight, line: PlannedProduct) -> None:
    lock_program(sight.program)
    if line not in ladder.still_planned(sight):
        raise DomainError("This has left the plan in the meantime.")
    log(sight.program, f"Took off the plan {describe(ladder.of_plan(line))}.", actor=actor)
    PlannedProduct.objects.filter(pk=line.pk).delete()


def start(*, actor: Actor, utility: str, name: str = "") -> Program:
    _check_spelling(actor, utility)
    own = [each.program for each in programs_of(actor.person) if each.program.utility.name == utility]
    if twin := next((each for each in own if not name or names.same(each.name, name)), None):
        sentence = f"You already have the program “{twin}”. A second one has its own plan, and needs another name."
        raise DomainError(sentence, field="name")
    return create_program(actor=actor, utility=utility, name=name)


@transaction.atomic
def rename(*, actor: Actor, sight: Sight, name: str, utility: str = "", logo: bytes | None = None) -> None:
    """A `logo` of None stays as it is, and an empty one is removed."""
    program = sight.program
    lock_program(program)
    if utility and utility != program.utility.name:
        if program.auctions.exists():
            raise DomainError("The utility cannot change once the program has an auction.", field="utility")
        _check_spelling(actor, utility, besides=program)
        program.utility = Utility.objects.get_or_create(name=utility)[0]
    program.name = name
    if logo is not None:
        program.logo = logo
    program.save()
    said = "" if logo is None else " Set its logo." if logo else " Removed its logo."
    log(program, f"Named the program “{name}”, of {program.utility}.{said}", actor=actor)


def check_period(auction_on: date, start: date, end: date) -> None:
    if start < auction_on:
        raise DomainError(f"Delivery cannot start before the auction, {day(auction_on)}.", field="delivery_start")
    if end < start:
        raise DomainError(f"Delivery cannot end before it starts, {day(start)}.", field="delivery_end")
    if end >= start + relativedelta(years=MOST_YEARS):
        sentence = f"{day(start)} to {day(end)} is over {MOST_YEARS} years of delivery. Check the years."
        raise DomainError(sentence, field="delivery_end")


def require_room(standing: list[Rung], added: list[Rung], reason: str) -> str:
    """Refuse over 100% of the load without a reason. Gives the words for the log, which quote no result."""
    over = why_over(standing, added)
    if over and not reason.strip():
        raise DomainError(f"{over} To go over 100%, give a reason.", rule="over-bought", field="reason")
    return "This goes over 100% of the load." if over else ""


def describe(rung: Rung) -> str:
    tranches = f"{counted(rung.tranches, 'tranche')} of {rung.tranche_percent.normalize():f}%"
    return f"{tranches}, {day(rung.start)} to {day(rung.end)}, in the auction of {day(rung.auction_on)}"


def _check_spelling(actor: Actor, utility: str, besides: Program | None = None) -> None:
    """A second spelling would be another utility, and lift the caps. Only names that this person can know are told."""
    own = [each.program.id for each in programs_of(actor.person) if each.program != besides]
    known = Utility.objects.filter(Q(programs__in=own) | Q(programs__auctions__is_published=True)).distinct()
    spellings = sorted(each.name for each in known if names.same(each.name, utility))
    if spellings and utility not in spellings:
        sentence = f"This utility is here as “{spellings[0]}”. Write it so, and its caps count what was won before."
        raise DomainError(sentence, field="utility")
