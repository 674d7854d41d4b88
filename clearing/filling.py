"""Filling products: which reductions are kept back so that no product is left short."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from clearing.lottery import Group, Lottery, Queue
from clearing.model import EXIT_PRICE, ROLLBACK, Bid, Situation

Rank = tuple[bool, Decimal, bool]


@dataclass(slots=True)
class Move:
    """One bidder's bid while its round is being calculated."""

    bidder: str
    situation: Situation
    default: bool
    going: dict[str, int]  # tranches at the going prices; filling lowers them as it undoes increases
    groups: list[Group] = field(default_factory=list)  # tranches that a product's queue can keep
    increases: list[Group] = field(default_factory=list)
    undo: Queue | None = None
    merged: dict[str, int] = field(default_factory=dict)  # denied switches now bid at the going price
    free_used: int = 0
    out_on_default: bool = False  # It has no eligibility, and keeps the rank of its last, default bid.


def read_move(bidder: str, situation: Situation, bid: Bid, default: bool, lottery: Lottery) -> Move:
    move = Move(bidder, situation, default, {product: bid.tranches.get(product, 0) for product in situation.targets})
    if situation.round > 1 and situation.format == EXIT_PRICE:
        _read_exit_price(move, bid, lottery)
    elif situation.round > 1 and situation.format == ROLLBACK:
        _read_rollback(move, bid, lottery)
    return move


def fill(moves: Sequence[Move], targets: Mapping[str, int], lottery: Lottery) -> None:
    """Keep each product's need, and undo the increases that this denies, until nothing changes.

    Needs only grow, so the result is the same in whatever order the products are visited.
    """
    ties: dict[str, dict[Rank, list[Group]]] = {product: defaultdict(list) for product in targets}
    for move in moves:
        for group in move.groups:
            on_default = (move.default or move.out_on_default) and move.situation.format == EXIT_PRICE
            ties[group.product][group.step == "switch", group.price, on_default].append(group)
    queues = {product: Queue(lottery, [tie for _, tie in sorted(ranks.items())]) for product, ranks in ties.items()}
    going = {product: sum(move.going[product] for move in moves) for product in targets}
    by_bidder = {move.bidder: move for move in moves}
    waiting = deque(targets)
    while waiting:
        lottery.spend(1)
        product = waiting.popleft()
        queue = queues[product]
        for group, kept in queue.take(targets[product] - going[product] - queue.taken):
            move = by_bidder[group.bidder]
            if group.step == "switch" and group.fresh and move.undo:
                for increase, undone in move.undo.take(kept):
                    move.going[increase.product] -= undone
                    going[increase.product] -= undone
                    if increase.product not in waiting:
                        waiting.append(increase.product)


def _groups(move: Move, step: str, tranches: Mapping[str, int], prices: Mapping[str, Decimal]) -> Iterator[Group]:
    return (Group(product, step, move.bidder, prices[product], n) for product, n in tranches.items() if n)


def _read_exit_price(move: Move, bid: Bid, lottery: Lottery) -> None:
    situation = move.situation
    switches, increases = situation.changes(bid.tranches)
    for hold in situation.position.holds:
        if hold.kind == "switch" and hold.product in increases:
            move.going[hold.product] += hold.tranches
            move.merged[hold.product] = move.merged.get(hold.product, 0) + hold.tranches
        elif hold.kind != "bid":
            move.groups.append(Group(hold.product, hold.kind, move.bidder, hold.price, hold.tranches, fresh=False))
    for product in switches:
        if withdrawal := bid.withdraw.get(product):
            switches[product] -= withdrawal.tranches
            move.groups.append(Group(product, "withdrawal", move.bidder, withdrawal.exit_price, withdrawal.tranches))
    switched = sum(switches.values())
    move.free_used = sum(increases.values()) - switched
    if switched:
        move.groups += _groups(move, "switch", switches, situation.previous_prices)
        if len(increases) > 1:
            increases = {product: increases[product] for product in reversed(bid.priorities)}
        move.increases += _groups(move, "undo", increases, situation.prices)
        move.undo = Queue(lottery, [[increase] for increase in move.increases])


def _read_rollback(move: Move, bid: Bid, lottery: Lottery) -> None:
    situation = move.situation
    reductions, increases = situation.changes(bid.tranches)
    # A product that holds rolled-back tranches was not over-subscribed, so they are never among the reductions.
    for hold in situation.position.holds:
        if hold.kind == "rollback":
            move.going[hold.product] -= hold.tranches
            move.groups.append(Group(hold.product, "keep", move.bidder, hold.price, hold.tranches, fresh=False))
    increased = sum(increases.values())
    move.free_used = min(increased, situation.position.free)
    labels = list(_groups(move, "label", reductions, situation.previous_prices))
    Queue(lottery, [labels]).take(increased - move.free_used)
    given_up = {label.product: label.tranches - label.taken for label in labels}
    switches = {label.product: label.taken for label in labels}
    move.groups += _groups(move, "reduction", given_up, situation.previous_prices)
    move.groups += _groups(move, "switch", switches, situation.previous_prices)
    if increased > move.free_used:
        move.increases += _groups(move, "undo", increases, situation.prices)
        move.undo = Queue(lottery, [move.increases])
