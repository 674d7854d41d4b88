"""The tranche fee, where the manager announces it before bidding."""

from decimal import Decimal

from django.db import transaction

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from auction.services.changes import Change, Effects, is_known
from auction.services.locking import lock
from auction.services.products import is_late
from backbone.errors import DomainError
from backbone.formatting import counted, money
from contracts.terms import InForce


@transaction.atomic
def announce_fee(*, actor: Actor, auction: Auction, amount: Decimal) -> Effects:
    """A slip can be corrected for as long as the notice is still in time."""
    lock(auction, Auction.Status.SETUP)
    terms = InForce(auction)
    if terms.fee_notice_days is None:
        raise DomainError("This auction has no tranche fee to announce.")
    if not is_known(auction):
        raise DomainError("Nobody would hear it yet. Publish the auction, or register a bidder, first.")
    before, late = terms.entered.tranche_fee, is_late(auction, terms.fee_notice_days)
    notice = counted(terms.fee_notice_days, "business day")
    if before == amount:
        raise DomainError("This fee is already announced.", field="amount")
    if before is not None and late:
        raise DomainError(f"The fee is fixed at {money(before)}: bidders are owed {notice} of notice.", field="amount")
    change = Change(auction)
    terms.entered.tranche_fee = amount
    terms.entered.save()
    record.append(auction, "tranche-fee-announced", {"fee": {"from": before, "to": amount}}, actor=actor)
    text = f"The tranche fee is {money(amount)} for each tranche won, less the participation fee paid."
    fixed = (
        f"This is late: the rulebook gives bidders {notice} of notice. The fee is fixed at once."
        if late
        else f"You can correct it until {notice} before the start, and then it is fixed."
    )
    return [*change.tell_all(actor=actor, subject="the tranche fee", text=text), fixed]
