"""Results of auctions that were held elsewhere. They bear on the caps of every auction that is being set up."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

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


@transaction.atomic
def add_results(*, actor: Actor, sight: Sight, results: Sequence[EarlierResult], reason: str = "") -> int:
    """Those that the program already has are left out. Gives how many were added."""
    with _changing_caps(actor, sight):
        stored = list(sight.program.earlier_results.all())
        known, suppliers = {_identity(each) for each in stored}, roster(sight)
        accounts = {each.supplier: each.company_id for each in stored if each.company_id}
        new = [each for each in results if _identity(each) not in known]
        if not new:
            raise DomainError("The program already has all of this.")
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


def _identity(result: EarlierResult) -> tuple[object, ...]:
    return (ladder.of_earlier(result), result.supplier.casefold())
