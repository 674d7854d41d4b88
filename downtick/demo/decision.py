"""From a closed clock auction to its public result, through the real services."""

from datetime import timedelta

from accounts.actors import Actor
from auction.models import Auction
from backbone import clock
from reporting.commission import selectors
from reporting.commission.review import services
from reporting.commission.rules import rules_of


def accept_and_release(auction: Auction, *, manager: Actor, commission: Actor) -> None:
    """`commission` must have the permission to decide."""
    services.send_report(actor=manager, auction=auction, conduct="kept", competitive=True)
    services.decide(actor=commission, auction=auction, accept=True, grounds="Accepted for the demonstration.")
    releaser = manager if rules_of(auction).released_by == "manager" else commission
    with clock.shifted(max(selectors.embargo_end(auction) - clock.now(), timedelta())):
        services.release(actor=releaser, auction=auction)
