"""Reading a clock auction from the database, in the engine's terms. Nothing here knows who may see what."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import Count, Max, QuerySet

from auction.models import Auction, Product, Seat
from auction.rulebook.clock import Clock
from auction.rulebook.ranges import SupplyRange
from backbone.queries import select
from bidding import pricing
from bidding.models import Bid, Calculation, PauseRequest, Round, Standing
from clearing import clock as engine
from clearing import codec, model


def clock_rules(auction: Auction) -> Clock:
    rules = auction.rules.clock
    if rules is None:
        raise TypeError(f"{auction} is not a clock auction.")
    return rules


def current_round(auction: Auction) -> Round | None:
    for round_ in select(Round, "WHERE auction_id = %s AND is_current", auction.id):
        round_.auction = auction
        return round_
    return None


def published_rounds(auction: Auction) -> QuerySet[Round]:
    return auction.rounds.filter(is_void=False, published_at__isnull=False).order_by("number")


def setup_of(auction: Auction) -> model.Setup:
    # Sorted here, since databases differ in collation.
    seats = sorted(auction.seats.values_list("code", "initial_eligibility"))
    return model.Setup(
        format=auction.format,
        seed=auction.seed,
        products=tuple(model.Product(p.code, p.target, p.reservation_price) for p in auction.products.all()),
        bidders=tuple(model.Bidder(*seat) for seat in seats),
        closing=pricing.closing_of(clock_rules(auction), auction.format),
        default_rank=clock_rules(auction).default_rank if auction.format == model.EXIT_PRICE else model.RANK_LAPSES,
    )


def state_after(round_id: UUID) -> model.State:
    rows = sorted(Standing.objects.filter(round_id=round_id).values_list("seat__code", "position_data"))
    positions = {code: codec.position_from_json(data) for code, data in rows}
    return codec.state_from_json(Calculation.objects.values_list("state", flat=True).get(pk=round_id), positions)


def state_before(round_: Round, setup: model.Setup) -> model.State:
    return state_after(round_.previous_id) if round_.previous_id else engine.start(setup)


def standing_before(round_: Round, seat: Seat) -> Standing:
    """Where the bidder stood as the round began. For round 1 this is not a stored row."""
    if round_.previous_id:
        return Standing.objects.get(round_id=round_.previous_id, seat=seat)
    position = codec.position_to_json(model.Position(seat.initial_eligibility))
    return Standing(seat=seat, position_data=position, event_data=[], owes_bid=seat.initial_eligibility > 0)


def situation(auction: Auction, round_: Round, position: model.Position) -> model.Situation:
    earlier = {lot["product"]: Decimal(lot["previous_price"]) for lot in round_.lots if lot["previous_price"]}
    return model.Situation(
        format=auction.format,
        round=round_.number,
        targets=round_.targets,
        prices=round_.prices,
        previous_prices=earlier,
        fell=frozenset(lot["product"] for lot in round_.lots if lot["fell"]),
        position=position,
    )


def sealed_ceiling(round_: Round) -> Decimal:
    return Decimal(round_.lots[0]["price"])


def last_bid(round_: Round, seat: Seat) -> Bid | None:
    return round_.bids.filter(seat=seat).order_by("-order").first()


def counting_bids(round_: Round) -> dict[str, Any]:
    """The content of the last confirmed bid of each bidder that has one, by its code."""
    return dict(round_.bids.order_by("order").values_list("seat__code", "content"))


def seats_due(round_: Round) -> QuerySet[Seat]:
    """The bidders that owe this round a bid."""
    seats = Seat.objects.filter(auction_id=round_.auction_id, removed_at=None)
    if round_.previous_id is None:
        return seats.filter(initial_eligibility__gt=0)
    return seats.filter(standings__round_id=round_.previous_id, standings__owes_bid=True)


def seats_missing(round_: Round) -> QuerySet[Seat]:
    return seats_due(round_).exclude(pk__in=round_.bids.values("seat_id"))


def pauses_used(auction: Auction, kind: str, seat: Seat | None = None) -> dict[UUID, int]:
    """By seat id, counting requests that wait for their verdict. A void round gives its pauses back."""
    requests = PauseRequest.objects.filter(round__auction=auction, round__is_void=False, kind=kind)
    if seat:
        requests = requests.filter(seat=seat)
    return dict(requests.values_list("seat_id").annotate(used=Count("id")))


def pauses_left(auction: Auction, kind: str, seat: Seat) -> int:
    rules = clock_rules(auction)
    allowed = (rules.extensions if kind == PauseRequest.Kind.EXTENSION else rules.recesses).allowed
    return allowed - pauses_used(auction, kind, seat).get(seat.id, 0)


def range_of(auction: Auction, calculation: Calculation) -> SupplyRange:
    """What bidders are told of a round's supply."""
    excess, total = calculation.state["excess_supply"], calculation.supply_total
    return auction.rules.reporting_in(auction.format).range_for(
        excess=excess, total=total, floor=auction.reporting_floor
    )


def closing_prices(auction: Auction, products: list[Product]) -> dict[Product, Decimal]:
    """The highest price paid for each product that has an award."""
    highest = dict(auction.awards.order_by().values_list("product_id").annotate(Max("price")))
    return {product: highest[product.id].quantize(model.CENT) for product in products if product.id in highest}


def cut_lapsed(auction: Auction, round_: Round) -> str:
    """Why the volume can no longer be cut, or nothing while it can."""
    if not clock_rules(auction).volume_cuts:
        return "This rulebook allows no volume reduction."
    if not auction.cut_criteria:
        return "No criteria for a volume reduction were recorded before round 1."
    if auction.cut_last_round is not None and round_.number > auction.cut_last_round:
        return f"The discretion to reduce the volume lapsed after round {auction.cut_last_round}."
    if auction.cut_lapse_ratio is None:
        return ""
    limits = {p.code: p.reservation_price for p in auction.products.all() if p.reservation_price is not None}
    for earlier in published_rounds(auction).select_related("calculation").defer("calculation__draws"):
        ample = earlier.calculation.supply_total >= auction.cut_lapse_ratio * sum(earlier.targets.values())
        if ample and all(earlier.prices[code] <= limit for code, limit in limits.items()):
            return (
                f"The discretion to reduce the volume lapsed in round {earlier.number}, when supply met the criteria."
            )
    return ""


def why_no_rerun(auction: Auction, round_: Round) -> str:
    """Why round 1 cannot be run again at higher prices, or nothing while it can."""
    if not clock_rules(auction).first_round_may_rerun:
        return "This rulebook keeps the starting prices as they were announced."
    if round_.number != 1 or not round_.is_cleared:
        return "The starting prices can be raised only once round 1 is calculated, and before round 2."
    if not any(round_.prices[p.code] < (p.max_starting_price or 0) for p in auction.products.all()):
        return "Every product started at the top of its published range."
    return ""


def opening_prices(auction: Auction) -> dict[str, Decimal]:
    """Round 1's prices once they are announced, and until then the most that they can be. Some may not be set yet."""
    column = "starting_price" if auction.prices_announced_at else "max_starting_price"
    return {code: price for code, price in auction.products.values_list("code", column) if price}
