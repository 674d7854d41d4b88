"""What a filled round leaves one bidder with, and the events that explain it."""

from collections.abc import Iterator, Mapping

from clearing.filling import Move
from clearing.model import HOLD_KINDS, ROLLBACK, Event, Hold, Position

_KEPT = {"withdrawal": "withdrawal-retained", "switch": "switch-denied", "rollback": "rolled-back"}
_LET_GO = {"withdrawal": "withdrawal-released", "switch": "switch-outbid", "keep": "rollback-displaced"}


def position_after(move: Move, targets: Mapping[str, int]) -> tuple[Position, tuple[Event, ...]]:
    situation = move.situation
    holds = [Hold(product, "bid", situation.prices[product], n) for product, n in move.going.items() if n]
    events = [Event("default-bid")] if move.default else []
    events += [Event("switches-merged", product, n, situation.prices[product]) for product, n in move.merged.items()]
    kept: dict[tuple[str, str], Hold] = {}
    free = 0
    for group in move.groups:
        kind = "rollback" if situation.format == ROLLBACK else group.step
        let_go = group.tranches - group.taken
        if group.taken and group.fresh:
            # A rolled-back reduction and a rolled-back switch on one product make one hold.
            earlier = kept.get((group.product, kind))
            tranches = group.taken + (earlier.tranches if earlier else 0)
            kept[group.product, kind] = Hold(group.product, kind, group.price, tranches)
        elif group.taken:
            holds.append(Hold(group.product, kind, group.price, group.taken))
        if let_go and not group.fresh:
            events.append(Event(_LET_GO[group.step], group.product, let_go, group.price))
            free += 0 if kind == "withdrawal" else let_go
    events += [Event(_KEPT[hold.kind], hold.product, hold.tranches, hold.price) for hold in kept.values()]
    events += [Event("increase-undone", up.product, up.taken, up.price) for up in move.increases if up.taken]
    holds += kept.values()
    if len(holds) > 1:
        order = {product: index for index, product in enumerate(situation.targets)}
        holds.sort(key=lambda hold: (order[hold.product], HOLD_KINDS.index(hold.kind), hold.price))
    earned = free + sum(hold.tranches for hold in holds if hold.kind != "withdrawal")
    eligibility = min(earned, sum(targets.values()))
    events += _losses(move, earned, eligibility)
    return Position(eligibility, free, move.default, tuple(holds)), tuple(events)


def _losses(move: Move, earned: int, eligibility: int) -> Iterator[Event]:
    """Events that add up to the fall in eligibility."""
    before = move.situation.position
    lost = max(0, before.eligibility - earned)
    lapsed = min(lost, before.free - move.free_used)
    for kind, tranches in (
        ("eligibility-given-up", lost - lapsed),
        ("free-eligibility-lapsed", lapsed),
        ("trimmed-by-cut", min(before.eligibility, earned) - eligibility),
    ):
        if tranches:
            yield Event(kind, tranches=tranches)
