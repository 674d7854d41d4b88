"""The three clock formats, one round at a time. Each step takes a state and returns a new one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from clearing.checks import check_bid, check_round, check_sealed, default_bid
from clearing.filling import Move, fill, read_move
from clearing.lottery import Group, Lottery, Queue
from clearing.model import (
    CLOCK_FORMATS,
    RANK_KEPT,
    ROLLBACK,
    SEALED_FINISH,
    Award,
    Bid,
    Event,
    Outcome,
    Position,
    Refusal,
    SealedOffer,
    Setup,
    Situation,
    State,
)
from clearing.positions import position_after


def start(setup: Setup) -> State:
    if setup.format not in CLOCK_FORMATS:
        raise ValueError(f"{setup.format} is not a clock format.")
    if setup.format == SEALED_FINISH and len(setup.products) != 1:
        raise ValueError("A sealed finish has exactly one product.")
    targets = {product.id: product.target for product in setup.products}
    positions = {bidder.id: Position(bidder.eligibility) for bidder in setup.bidders}
    if len(targets) != len(setup.products) or len(positions) != len(setup.bidders):
        raise ValueError("A product's or a bidder's id is repeated.")
    return State(0, "open", targets, {}, (), 0, positions)


def situation(setup: Setup, state: State, prices: Mapping[str, Decimal], bidder: str) -> Situation:
    """What `bidder` faces in the round that follows `state`, held at `prices`."""
    return Situation(
        format=setup.format,
        round=state.round + 1,
        targets={product.id: state.targets[product.id] for product in setup.products},
        prices=prices,
        previous_prices=state.prices,
        fell=frozenset(state.over_subscribed),
        position=state.positions[bidder],
    )


def supply(state: State) -> dict[str, int]:
    """Tranches at the going price, by product."""
    totals = dict.fromkeys(state.targets, 0)
    for position in state.positions.values():
        for product, tranches in position.held("bid").items():
            totals[product] += tranches
    return totals


def clear_round(
    setup: Setup,
    state: State,
    prices: Mapping[str, Decimal],
    bids: Mapping[str, Bid],
    targets: Mapping[str, int] | None = None,
) -> Outcome:
    """Check and calculate the next round. `targets` names the products whose volume is cut in it."""
    _require_bidders(state, bids)
    if prices.keys() != state.targets.keys():
        raise ValueError("A round needs one price for each product.")
    targets = _cut(setup, state, targets or {})
    check_round(state, prices)
    lottery = Lottery(setup.seed, state.round + 1)
    moves = [_move(setup, state, prices, bidder.id, bids.get(bidder.id), lottery) for bidder in setup.bidders]
    fill(moves, targets, lottery)
    positions, events = {}, {}
    for move in moves:
        positions[move.bidder], events[move.bidder] = position_after(move, targets)
    surplus = {product: sum(move.going[product] for move in moves) - target for product, target in targets.items()}
    over_subscribed = tuple(product for product in targets if surplus[product] > 0)
    after = State(
        round=state.round + 1,
        status="open",
        targets=targets,
        prices={product: prices[product] for product in targets},
        over_subscribed=over_subscribed,
        excess_supply=sum(surplus[product] for product in over_subscribed) + sum(p.free for p in positions.values()),
        positions=positions,
        calm_rounds=0 if over_subscribed else state.calm_rounds + 1,
        out_on_default=_out_on_default(setup, state, positions),
    )
    if _clock_stops(setup, after):
        after = _end_clock(setup, state, after) if setup.format == SEALED_FINISH else _close_uniform(setup, after)
    return Outcome(after, lottery.draws(), events, lottery.steps)


def clear_sealed(setup: Setup, state: State, sealed: Mapping[str, Sequence[SealedOffer]]) -> Outcome:
    """Calculate the sealed round, whose number is the last clock round's plus 1. Positions stay as they were."""
    _require_bidders(state, sealed)
    number, ceiling = state.round + 1, state.sealed_ceiling
    if state.status != "sealed-round" or ceiling is None:
        raise Refusal("no-sealed-round", "No sealed round is due.", round=number)
    product = setup.products[0].id
    ties: dict[Decimal, list[Group]] = defaultdict(list)
    events: dict[str, tuple[Event, ...]] = {}
    for bidder in setup.bidders:
        dropped = state.dropped.get(bidder.id, 0)
        offers: Sequence[SealedOffer] = [SealedOffer(dropped, ceiling)]
        if bidder.id in sealed:
            try:
                offers = check_sealed(dropped, ceiling, sealed[bidder.id])
            except Refusal as refusal:
                raise Refusal(refusal.rule, refusal.sentence, product, bidder.id, number) from None
        on_default = dropped and bidder.id not in sealed
        events[bidder.id] = (Event("default-sealed-bid", product, dropped, ceiling),) if on_default else ()
        at_price: Counter[Decimal] = Counter()
        for offer in offers:
            at_price[offer.price] += offer.tranches
        for price, tranches in (+at_price).items():
            ties[price].append(Group(product, "sealed", bidder.id, price, tranches))
    lottery = Lottery(setup.seed, number)
    queue = Queue(lottery, [ties[price] for price in sorted(ties)])
    takings = queue.take(state.targets[product] - supply(state)[product])
    won = _held(state) + [Award(product, group.bidder, group.price, tranches) for group, tranches in takings]
    return Outcome(_close(setup, replace(state, round=number), won), lottery.draws(), events, lottery.steps)


def _require_bidders(state: State, bidders: Iterable[str]) -> None:
    for bidder in bidders:
        if bidder not in state.positions:
            raise ValueError(f"{bidder} is not a bidder in this auction.")


def _cut(setup: Setup, state: State, cuts: Mapping[str, int]) -> dict[str, int]:
    for product, target in cuts.items():
        if not 0 <= target <= state.targets.get(product, -1):
            raise ValueError(f"The target of {product} cannot be reduced to {target}.")
    return {product.id: cuts.get(product.id, state.targets[product.id]) for product in setup.products}


def _move(
    setup: Setup, state: State, prices: Mapping[str, Decimal], bidder: str, bid: Bid | None, lottery: Lottery
) -> Move:
    faced = situation(setup, state, prices, bidder)
    if bid is None:
        move = read_move(bidder, faced, default_bid(faced), faced.position.eligibility > 0, lottery)
        move.out_on_default = bidder in state.out_on_default
        return move
    try:
        check_bid(faced, bid)
    except Refusal as refusal:
        raise Refusal(refusal.rule, refusal.sentence, refusal.product, bidder, faced.round) from None
    return read_move(bidder, faced, bid, False, lottery)


def _out_on_default(setup: Setup, before: State, positions: Mapping[str, Position]) -> frozenset[str]:
    if setup.default_rank != RANK_KEPT:
        return frozenset()
    return before.out_on_default | {bidder for bidder, p in positions.items() if p.default and not p.eligibility}


def _clock_stops(setup: Setup, state: State) -> bool:
    if state.excess_supply == 0:
        return True
    closing = setup.closing
    if setup.format != ROLLBACK or closing is None or state.calm_rounds < max(1, closing.rounds):
        return False
    # With no product over-subscribed, the excess supply is all free eligibility.
    return 100 * state.excess_supply <= Fraction(closing.free_percent) * sum(state.targets.values())


def _held(state: State) -> list[Award]:
    return [
        Award(hold.product, bidder, hold.price, hold.tranches)
        for bidder, position in state.positions.items()
        for hold in position.holds
    ]


def _close_uniform(setup: Setup, state: State) -> State:
    held = _held(state)
    highest: dict[str, Decimal] = {}
    for award in held:
        highest[award.product] = max(award.price, highest.get(award.product, award.price))
    return _close(setup, state, [replace(award, price=highest[award.product]) for award in held])


def _end_clock(setup: Setup, before: State, after: State) -> State:
    """The last clock round of `sealed-finish`: close, or call the sealed round."""
    product = setup.products[0].id
    shortfall = after.targets[product] - supply(after)[product]
    if shortfall == 0 or after.round == 1:
        return _close(setup, after, _held(after))
    dropped = {}
    for bidder, position in after.positions.items():
        reduction = before.positions[bidder].held("bid").get(product, 0) - position.held("bid").get(product, 0)
        if reduction > 0:
            dropped[bidder] = reduction
    ceiling = before.prices[product]
    if len(dropped) == 1:
        return _close(setup, after, [*_held(after), Award(product, next(iter(dropped)), ceiling, shortfall)])
    return replace(after, status="sealed-round", dropped=dropped, sealed_ceiling=ceiling)


def _close(setup: Setup, state: State, won: Iterable[Award]) -> State:
    """Buy each winning tranche that is within its product's reservation price."""
    product_index = {product.id: index for index, product in enumerate(setup.products)}
    bidder_index = {bidder.id: index for index, bidder in enumerate(setup.bidders)}
    bought: Counter[tuple[int, int, Decimal]] = Counter()
    unfilled = dict(state.targets)
    not_met = set()
    for award in won:
        reservation_price = setup.products[product_index[award.product]].reservation_price
        if reservation_price is not None and award.price > reservation_price:
            not_met.add(award.product)
        else:
            bought[product_index[award.product], bidder_index[award.bidder], award.price] += award.tranches
            unfilled[award.product] -= award.tranches
    awards = tuple(
        Award(setup.products[product].id, setup.bidders[bidder].id, price, tranches)
        for (product, bidder, price), tranches in sorted(bought.items())
    )
    in_order = tuple(product for product in product_index if product in not_met)
    return replace(state, status="closed", awards=awards, unfilled=unfilled, reservation_not_met=in_order)
