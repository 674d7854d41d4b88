"""Calculating a round on the engine, and publishing it. Callers hold the auction's lock."""

from datetime import datetime, timedelta

from accounts.actors import SYSTEM
from auction import feeds
from auction.models import Auction, Award
from auction.services.lifecycle import mark_closed
from auction.services.messaging import send_message
from backbone.queries import insert_many
from bidding import pricing, state
from bidding.models import Calculation, Round, Standing
from bidding.services import closing
from bidding.services.timetable import note, save
from clearing import clock as engine
from clearing import codec, model


def calculate(round_: Round) -> None:
    """Store the round's result, for the manager's eyes until it is published. A cut calculates it again."""
    auction = round_.auction
    setup = state.setup_of(auction)
    before = state.state_before(round_, setup)
    contents = state.counting_bids(round_)
    if round_.is_sealed:
        outcome = engine.clear_sealed(setup, before, {code: codec.sealed_from_json(c) for code, c in contents.items()})
    else:
        bids = {code: codec.bid_from_json(content) for code, content in contents.items()}
        outcome = engine.clear_round(setup, before, round_.prices, bids, round_.cut)
    after = outcome.state
    supply = engine.supply(after)
    decrements = state.clock_rules(auction).decrements
    Calculation(
        round=round_,
        state=codec.state_to_json(after),
        supply=supply,
        held=pricing.held_at_earlier_prices(after),
        supply_total=pricing.supply_total(after),
        draws=[codec.draw_to_json(draw) for draw in outcome.draws],
        next_prices=codec.prices_to_json(pricing.next_prices(decrements, after, auction.reporting_floor)),
    ).save()
    _store_standings(round_, outcome)
    round_.is_cleared = True
    round_.held |= cannot_fall(round_, after.over_subscribed)
    note(round_, "round-cleared", {"excess_supply": after.excess_supply, "supply": supply})
    closing.hold_if_needed(round_, after)
    save(round_)
    feeds.tell_staff(auction)


def cannot_fall(round_: Round, over_subscribed: tuple[str, ...] | list[str]) -> bool:
    return any(round_.prices[product] <= model.CENT for product in over_subscribed)


def publish(round_: Round, now: datetime) -> None:
    auction = round_.auction
    calculation = Calculation.objects.defer("draws").get(round=round_)
    after = state.state_after(round_.id)
    told = None if round_.is_sealed else state.range_of(auction, calculation)
    round_.report = {
        "status": after.status,
        "range": told.text if told else None,
        "low": told.low if told else None,
        "high": told.high if told else None,
        "next_prices": calculation.next_prices,
        "next_targets": dict(after.targets),
        "sealed_ceiling": codec.optional_text(after.sealed_ceiling) if after.status == "sealed-round" else None,
    }
    round_.published_at = now
    if after.status == "closed":
        round_.phase = Round.Phase.OVER
    else:
        _start_reporting(round_, now)
    save(round_)
    result = None if round_.is_sealed else codec.round_to_json(after)
    note(round_, "round-published", {"cut": round_.cut, "report": round_.report, "result": result}, at=now)
    _send_results(round_)
    _announce_changes(round_, calculation)
    if after.status == "closed":
        _award(auction, after)


def update_views(round_: Round, now: datetime) -> None:
    """As a round starts, bidders that have long had nothing left lose their view. Going back can restore it."""
    auction = round_.auction
    grace = state.clock_rules(auction).view_rounds_after_exit
    out = Standing.objects.filter(round=round_.previous_id, out_since__lt=round_.number - grace).values("seat_id")
    losing = list(auction.seats.filter(view_lost_at=None, pk__in=out).values_list("id", flat=True))
    regaining = list(auction.seats.exclude(view_lost_at=None).exclude(pk__in=out).values_list("id", flat=True))
    for seat_ids, lost_at in ((losing, now), (regaining, None)):
        auction.seats.filter(pk__in=seat_ids).update(view_lost_at=lost_at)
    feeds.recheck_seats(auction, [*losing, *regaining])


def _store_standings(round_: Round, outcome: model.Outcome) -> None:
    after = outcome.state
    already_out = Standing.objects.filter(round=round_.previous_id, out_since__isnull=False)
    out_before = dict(already_out.values_list("seat_id", "out_since"))
    standings = []
    for seat_id, code in round_.auction.seats.values_list("id", "code"):
        position = after.positions[code]
        dropped = after.dropped.get(code, 0)
        is_out = not (position.eligibility or position.holds or dropped)
        standings.append(
            {
                "round_id": round_.id,
                "seat_id": seat_id,
                "position_data": codec.position_to_json(position),
                "event_data": [codec.event_to_json(event) for event in outcome.events[code]],
                "owes_bid": dropped > 0 if after.status == "sealed-round" else position.eligibility > 0,
                "dropped": dropped,
                "out_since": (out_before.get(seat_id) or round_.number) if is_out else None,
            }
        )
    round_.standings.all().delete()
    insert_many(Standing, standings)


def _start_reporting(round_: Round, now: datetime) -> None:
    recesses = state.clock_rules(round_.auction).recesses
    length = round_.auction.reporting_seconds
    round_.phase = Round.Phase.REPORTING
    round_.next_starts_at = now + timedelta(seconds=length)
    if recesses.allowed and round_.number > recesses.after_round:
        round_.recess_window_ends_at = now + timedelta(seconds=recesses.request_window(length))


def _send_results(round_: Round) -> None:
    following = round_.standings.filter(seat__view_lost_at=None).values_list("seat_id", "position_data")
    news = {seat_id: {"result": {"round": round_.number, **position}} for seat_id, position in following}
    feeds.tell_each_seat(round_.auction, news)
    feeds.tell_all(round_.auction)


def _announce_changes(round_: Round, calculation: Calculation) -> None:
    auction = round_.auction
    if round_.cut:
        targets = ", ".join(f"{product} to {target}" for product, target in round_.cut.items())
        text = f"The manager has reduced the volume: {targets} tranches. Your round report gives your eligibility."
        send_message(actor=SYSTEM, auction=auction, body=text)
    if calculation.overridden and state.clock_rules(auction).decrements.announce_override:
        text = f"The manager set the price for round {round_.number + 1}, in place of the decrement table."
        send_message(actor=SYSTEM, auction=auction, body=text)


def _award(auction: Auction, after: model.State) -> None:
    products = {product.code: product for product in auction.products.all()}
    seats = {seat.code: seat for seat in auction.seats.all()}
    awards = [
        Award(auction=auction, product=products[a.product], seat=seats[a.bidder], price=a.price, tranches=a.tranches)
        for a in after.awards
    ]
    mark_closed(auction=auction, awards=awards, unfilled=after.unfilled, reservation_missed=after.reservation_not_met)
