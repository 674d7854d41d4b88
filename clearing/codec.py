"""Clock values as JSON and back, without loss. The readers trust their input: `scenario.py` checks files."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from clearing.model import RANK_LAPSES, Award, Bid, Draw, Event, Hold, Position, SealedOffer, Setup, State, Withdrawal
from clearing.words import decimal_text

Json = dict[str, Any]


def optional_text(price: Decimal | None) -> str | None:
    return None if price is None else decimal_text(price)


def optional_decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def setup_to_json(setup: Setup) -> Json:
    """A scenario file without its `rounds`. It holds the seed and the reservation prices."""
    products: list[Json] = []
    for product in setup.products:
        products.append({"id": product.id, "target": product.target})
        if product.reservation_price is not None:
            products[-1]["reservation_price"] = decimal_text(product.reservation_price)
    data: Json = {"format": setup.format, "seed": setup.seed, "products": products}
    data["bidders"] = [asdict(bidder) for bidder in setup.bidders]
    if setup.closing:
        data["closing"] = {"rounds": setup.closing.rounds, "free_percent": decimal_text(setup.closing.free_percent, 0)}
    if setup.default_rank != RANK_LAPSES:
        data["default_rank"] = setup.default_rank
    return data


def prices_to_json(prices: Mapping[str, Decimal]) -> dict[str, str]:
    return {product: decimal_text(price) for product, price in prices.items()}


def bid_to_json(bid: Bid) -> Json:
    data: Json = {"tranches": dict(bid.tranches)}
    if bid.withdraw:
        data["withdraw"] = {
            product: {"tranches": withdrawal.tranches, "exit_price": decimal_text(withdrawal.exit_price)}
            for product, withdrawal in bid.withdraw.items()
        }
    if bid.priorities:
        data["priorities"] = list(bid.priorities)
    return data


def bid_from_json(data: Mapping[str, Any]) -> Bid:
    withdraw = {
        product: Withdrawal(entry["tranches"], Decimal(entry["exit_price"]))
        for product, entry in data.get("withdraw", {}).items()
    }
    return Bid(dict(data["tranches"]), withdraw, tuple(data.get("priorities", ())))


def sealed_to_json(offers: Iterable[SealedOffer]) -> list[Json]:
    """One bidder's sealed bid."""
    return [{"tranches": offer.tranches, "price": decimal_text(offer.price)} for offer in offers]


def sealed_from_json(data: Iterable[Mapping[str, Any]]) -> tuple[SealedOffer, ...]:
    return tuple(SealedOffer(entry["tranches"], Decimal(entry["price"])) for entry in data)


def position_to_json(position: Position) -> Json:
    holds = [
        {"product": hold.product, "kind": hold.kind, "price": decimal_text(hold.price), "tranches": hold.tranches}
        for hold in position.holds
    ]
    return {"eligibility": position.eligibility, "free": position.free, "default": position.default, "holds": holds}


def position_from_json(data: Mapping[str, Any]) -> Position:
    holds = tuple(Hold(h["product"], h["kind"], Decimal(h["price"]), h["tranches"]) for h in data["holds"])
    return Position(data["eligibility"], data["free"], data["default"], holds)


def award_to_json(award: Award) -> Json:
    price = decimal_text(award.price)
    return {"product": award.product, "bidder": award.bidder, "price": price, "tranches": award.tranches}


def award_from_json(data: Mapping[str, Any]) -> Award:
    return Award(data["product"], data["bidder"], Decimal(data["price"]), data["tranches"])


def state_to_json(state: State) -> Json:
    """The state without its positions. `products` keeps the order, which a database's JSON objects lose."""
    return {
        "round": state.round,
        "status": state.status,
        "products": list(state.targets),
        "targets": dict(state.targets),
        "prices": prices_to_json(state.prices),
        "over_subscribed": list(state.over_subscribed),
        "excess_supply": state.excess_supply,
        "calm_rounds": state.calm_rounds,
        "dropped": dict(state.dropped),
        "sealed_ceiling": optional_text(state.sealed_ceiling),
        "awards": [award_to_json(award) for award in state.awards],
        "unfilled": dict(state.unfilled),
        "reservation_not_met": list(state.reservation_not_met),
        "out_on_default": sorted(state.out_on_default),
    }


def state_from_json(data: Mapping[str, Any], positions: Mapping[str, Position]) -> State:
    def in_order(key: str) -> Json:
        return {product: data[key][product] for product in data["products"] if product in data[key]}

    return State(
        round=data["round"],
        status=data["status"],
        targets=in_order("targets"),
        prices={product: Decimal(price) for product, price in in_order("prices").items()},
        over_subscribed=tuple(data["over_subscribed"]),
        excess_supply=data["excess_supply"],
        positions=positions,
        calm_rounds=data["calm_rounds"],
        dropped=dict(data["dropped"]),
        sealed_ceiling=optional_decimal(data["sealed_ceiling"]),
        awards=tuple(award_from_json(award) for award in data["awards"]),
        unfilled=in_order("unfilled"),
        reservation_not_met=tuple(data["reservation_not_met"]),
        out_on_default=frozenset(data.get("out_on_default", ())),
    )


def event_to_json(event: Event) -> Json:
    price = optional_text(event.price)
    return {"kind": event.kind, "product": event.product, "tranches": event.tranches, "price": price}


def event_from_json(data: Mapping[str, Any]) -> Event:
    return Event(data["kind"], data["product"], data["tranches"], optional_decimal(data["price"]))


def draw_to_json(draw: Draw) -> Json:
    return asdict(draw)


def round_to_json(state: State) -> Json:
    """One entry of a result's `rounds`. The sealed round has none."""
    return {
        "round": state.round,
        "excess_supply": state.excess_supply,
        "over_subscribed": list(state.over_subscribed),
        "bidders": {bidder: position_to_json(position) for bidder, position in state.positions.items()},
    }


def result_to_json(clock_rounds: Iterable[State], final: State) -> Json:
    """A result in replay's format, from the state after each clock round and the latest state of all."""
    result: Json = {"status": final.status, "rounds": [round_to_json(state) for state in clock_rounds]}
    if final.status == "closed":
        result["awards"] = [award_to_json(award) for award in final.awards]
        result["unfilled"] = dict(final.unfilled)
    return result
