"""Results of auctions that were held elsewhere. They bear on the caps of every auction that is being set up."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.db import transaction

from accounts.actors import Actor
from accounts.models import Company
from applications.selectors.basics import find_rules
from applications.services import seating
from auction.models import Auction, EarlierResult
from auction.program_access import Sight
from auction.services.locking import lock
from auction.services.programs import lock_program, log
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted, day, money
from programs.selectors.roster import account_named, roster
from programs.services.plan import check_period, describe, require_room
from reporting import ladder
from reporting.ladder import Rung

NOTHING_NEW = "The program already has all of this, as an earlier result or as one of its own auctions."


def new_among(sight: Sight, results: Sequence[EarlierResult]) -> list[EarlierResult]:
    """A utility's own table lists the auctions held here too, and those must not count twice."""
    held_here = {_lot(rung) for rung in ladder.rungs(sight) if rung.auction and rung.kind != "planned"}
    stored = Counter(_identity(each) for each in sight.program.earlier_results.all())
    new = []
    for result in results:
        stored[_identity(result)] -= 1  # Two winners can have rows that read alike.
        if stored[_identity(result)] < 0 and _lot(ladder.of_earlier(result)) not in held_here:
            new.append(result)
    return new


def overlaps(sight: Sight, new: Sequence[EarlierResult]) -> list[str]:
    """A corrected table would add its rows to the wrong ones."""
    stored: Counter[tuple[date | None, date, date]] = Counter()
    for each in sight.program.earlier_results.all():
        stored[_lot(ladder.of_earlier(each))] += each.tranches
    return [
        f"The program already has {counted(stored[on, start, end], 'tranche')} for {day(start)} to {day(end)} from the "
        f"auction of {day(on)}. These come on top. To correct a result, remove it first."
        for on, start, end in dict.fromkeys(_lot(ladder.of_earlier(each)) for each in new)
        if stored[on, start, end]
    ]


@transaction.atomic
def add_results(*, actor: Actor, sight: Sight, results: Sequence[EarlierResult], reason: str = "") -> int:
    """Those that the program already has are left out. Gives how many were added."""
    with _changing_caps(actor, sight):
        new, suppliers = new_among(sight, results), roster(sight)
        accounts = dict(sight.program.earlier_results.exclude(company=None).values_list("supplier", "company"))
        if not new:
            raise DomainError(NOTHING_NEW)
        for result in new:
            if result.auction_on > sight.today:
                raise DomainError(f"{day(result.auction_on)} is still to come. Put it on the plan.", field="auction_on")
            check_period(result.auction_on, result.delivery_start, result.delivery_end)
            named = account_named(result.supplier, suppliers)
            result.program = sight.program
            result.company_id = accounts.get(result.supplier) or (named.id if named else None)
        standing = [rung for rung in ladder.rungs(sight) if rung.kind != "planned"]
        over = require_room(standing, [ladder.of_earlier(each) for each in new], reason)
        EarlierResult.objects.bulk_create(new)
        text = f"Added {counted(len(new), 'earlier result')}. {over}".strip()
        log(sight.program, text, actor=actor, reason=reason)
    return len(new)


@transaction.atomic
def remove_results(*, actor: Actor, sight: Sight, results: Sequence[EarlierResult], reason: str) -> None:
    with _changing_caps(actor, sight):
        if not sight.program.earlier_results.filter(pk__in=[each.pk for each in results]).delete()[0]:
            raise DomainError("This has already been removed.")
        listed = "; ".join(f"{describe(ladder.of_earlier(each))}, at {money(each.price)}" for each in results)
        log(sight.program, f"Removed from the earlier results: {listed}.", actor=actor, reason=require_reason(reason))


@transaction.atomic
def link_supplier(*, actor: Actor, sight: Sight, supplier: str, company: Company | None) -> None:
    """Count every earlier result of that name against the company's caps, or against nobody's."""
    with _changing_caps(actor, sight):
        if company and company not in [each.company for each in roster(sight)]:
            raise DomainError("Choose a company on the roster.", field="company")
        sight.program.earlier_results.filter(supplier=supplier).update(company=company)
        # The utility reads the log, and may not know who has applied.
        log(sight.program, "Changed the account of an earlier winner.", actor=actor)


@contextmanager
def _changing_caps(actor: Actor, sight: Sight) -> Iterator[None]:
    coming = list(sight.program.auctions.filter(status=Auction.Status.SETUP).order_by("id"))
    for auction in coming:
        lock(auction)
    lock_program(sight.program)
    yield
    for auction in coming:
        rules = find_rules(auction)
        if auction.status == Auction.Status.SETUP and rules and rules.credit.counts_tranches_won:
            seating.recompute(actor=actor, auction=auction, why="The results of earlier auctions were changed.")


def _lot(rung: Rung) -> tuple[date | None, date, date]:
    return rung.auction_on, rung.start, rung.end


def _identity(result: EarlierResult) -> tuple[object, ...]:
    return (ladder.of_earlier(result), result.supplier.casefold())
