"""The deadlines that come before the offers (Appendix 5, X.4.1)."""

from collections.abc import Mapping
from datetime import datetime
from itertools import pairwise

from django.db import transaction

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction
from backbone import clock
from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.models import Deadline
from bidding.capacity.services import notices
from bidding.capacity.services.listing import lock_before_close
from bidding.notices import local_stamp

Key = Deadline.Key
# What each of these does. The others are for acts outside Downtick, and are only announced.
EFFECTS = {
    Key.COSTS_OPEN: "No cost-based offer can be proposed before this.",
    Key.COSTS: "No first proposal for a unit and year is taken after this.",
    Key.PLANNED: "No new planned generation is taken after this.",
    Key.EFFICIENCY: "No new energy efficiency is taken after this.",
    Key.ANSWERS: "The monitor's list of things to do shows this.",
    Key.CONTEST: "No further proposal is taken after this, so the monitor's figure counts as affirmed.",
    Key.DEMAND_PAPERS: "Your review of a demand resource says whether it came later.",
    Key.DEMAND: "No new demand response is taken after this.",
    Key.REQUIREMENT: "No delivery year's requirement can change after this.",
    Key.CANCEL: "The window cannot open before this. If it is empty, the right ends when the window opens.",
}
SHUT_OUT = (Key.COSTS, Key.PLANNED, Key.EFFICIENCY, Key.CONTEST, Key.DEMAND, Key.CANCEL)
IN_ORDER = (Key.COSTS_OPEN, Key.COSTS, Key.ANSWERS, Key.CONTEST)


@transaction.atomic
def set_deadlines(*, actor: Actor, auction: Auction, times: Mapping[str, datetime | None]) -> None:
    """None lifts a deadline, and one that is left out stays. Everyone is told what changed."""
    lock_before_close(auction)
    # To the minute, as the form gives them back.
    times = {key: at and at.replace(second=0, microsecond=0) for key, at in times.items()}
    before = selectors.deadlines(auction)
    changes = {Key(key): at for key, at in times.items() if at != before.get(key)}
    _check(auction, changes, {**before, **times})
    for key, at in changes.items():
        if at:
            Deadline.objects.update_or_create(auction=auction, key=key, defaults={"at": at})
        else:
            Deadline.objects.filter(auction=auction, key=key).delete()
    if changes:
        record.append(auction, "deadlines-set", {key.value: at for key, at in changes.items()}, actor=actor)
        lines = [f"{key.label}: {local_stamp(auction, at) if at else 'no date'}." for key, at in changes.items()]
        notices.announce(auction, " ".join(["The schedule has changed.", *lines]))
        feeds.tell_all(auction)


def _check(auction: Auction, changes: Mapping[Key, datetime | None], after: Mapping[str, datetime | None]) -> None:
    for key, at in changes.items():
        if key in SHUT_OUT and at and at <= clock.now():
            raise DomainError("Give a time to come: nobody could keep a deadline that has passed.", field=key)
    if Key.CANCEL in changes and auction.status != Auction.Status.SETUP:
        raise DomainError("The utility's right to cancel ended when the window opened.", field=Key.CANCEL)
    ordered = [(key, at) for key in IN_ORDER if (at := after.get(key))]
    for (earlier, earlier_at), (key, at) in pairwise(ordered):
        if at < earlier_at:
            raise DomainError(f'This cannot come before "{earlier.label}".', field=key)
