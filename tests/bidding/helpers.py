from contextlib import contextmanager

import pytest

from backbone.errors import DomainError
from bidding.services.pauses import request_pause


@contextmanager
def refused(rule="refused", match=None):
    with pytest.raises(DomainError, match=match) as caught:
        yield caught
    assert caught.value.rule == rule


def everyone_bids(live, tranches=30):
    for code in live.world.seats:
        live.bid(code, tranches)


def ask(live, code, kind):
    return request_pause(actor=live.actor(code), seat=live.world.seats[code], kind=kind, round_id=live.round.id)


def position(live, code):
    return live.world.seats[code].standings.filter(round__is_void=False).latest("round__number").position


def public_messages(live):
    return " ".join(live.auction.messages.filter(seat=None).values_list("body", flat=True))
