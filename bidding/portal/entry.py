"""A round's bid form, for the bidder and for the manager who takes its call."""

from bidding.portal.forms import BidForm, EntryForm, SealedForm, Typed, typed_from
from bidding.portal.selectors import Desk, Turn


def entry_form(desk: Desk, turn: Turn, data: Typed | None = None, initial: Typed | None = None) -> EntryForm:
    if turn.round.is_sealed:
        return SealedForm(turn.before.dropped, turn.ceiling, data, initial=initial)
    return BidForm(turn.situation, data, initial=initial, names=desk.names)


def as_confirmed(desk: Desk, turn: Turn) -> dict[str, str] | None:
    if turn.bid is None:
        return None
    # A bid from the API may leave out a product, which means 0.
    return {f"tranches-{code}": "0" for code in desk.names if not turn.round.is_sealed} | typed_from(turn.bid.content)
