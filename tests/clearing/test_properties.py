"""What must hold in every clock auction, over seeded ones."""

import json
from collections import Counter
from decimal import Decimal
from functools import cache

import pytest

from clearing import clock, codec, explain
from clearing.checks import check_bid, default_bid
from clearing.lottery import ticket
from clearing.model import Draw
from clearing.replay import play
from clearing.scenario import parse_scenario
from tests.clearing.generate import FORMATS, clock_scenario

every_format = pytest.mark.parametrize("format", FORMATS)
LOSSES = {"eligibility-given-up", "free-eligibility-lapsed", "trimmed-by-cut"}


@cache
def auctions(format):
    scenarios = [parse_scenario(clock_scenario(1000 + seed, format)) for seed in range(120)]
    return [(scenario, play(scenario)) for scenario in scenarios]


def rounds(format):
    for scenario, played in auctions(format):
        before = clock.start(scenario.setup)
        for entry, outcome in zip(scenario.rounds, played.rounds, strict=True):
            yield scenario.setup, before, entry, outcome
            before = outcome.state


def held(state, product):
    return sum(hold.tranches for p in state.positions.values() for hold in p.holds if hold.product == product)


@every_format
def test_no_product_is_over_awarded(format):
    for _, played in auctions(format):
        for product, unfilled in played.final.unfilled.items():
            awarded = sum(award.tranches for award in played.final.awards if award.product == product)
            assert 0 <= unfilled == played.final.targets[product] - awarded


@every_format
def test_eligibility_never_rises_and_the_events_account_for_its_fall(format):
    for _, before, _, outcome in rounds(format):
        for bidder, position in outcome.state.positions.items():
            losses = [event.tranches for event in outcome.events[bidder] if event.kind in LOSSES]
            assert all(tranches > 0 for tranches in losses)
            assert position.eligibility == before.positions[bidder].eligibility - sum(losses)


@pytest.mark.parametrize("format", ["exit-price", "rollback"])
def test_what_a_round_kept_back_is_among_the_holds(format):
    """Beside the bid form, the report therefore tells the hold alone."""
    kinds, seen = {"withdrawal-retained": "withdrawal", "switch-denied": "switch", "rolled-back": "rollback"}, 0
    for _, _, _, outcome in rounds(format):
        for bidder, position in outcome.state.positions.items():
            holds = {(hold.kind, hold.product, hold.price): hold.tranches for hold in position.holds}
            for event in (each for each in outcome.events[bidder] if each.kind in kinds):
                assert holds[kinds[event.kind], event.product, event.price] >= event.tranches
                seen += 1
    assert seen > 50


@pytest.mark.parametrize("format", ["exit-price", "rollback"])
def test_a_filled_product_stays_filled(format):
    for _, before, _, outcome in rounds(format):
        for product, target in outcome.state.targets.items():
            if held(before, product) >= before.targets[product]:
                assert held(outcome.state, product) >= target


@every_format
def test_nobody_wins_below_a_price_it_offered(format):
    for scenario, played in auctions(format):
        for award in played.final.awards:
            position = played.final.positions[award.bidder]
            holds = [hold for hold in position.holds if hold.product == award.product]
            if format == "sealed-finish":
                asked = {offer.price for offer in (scenario.sealed or {}).get(award.bidder, ())}
                going = {entry.prices[award.product] for entry in scenario.rounds[-2:]}
                assert award.price in going or any(0 <= award.price - price < Decimal("0.01") for price in asked)
            else:
                assert award.price >= max(hold.price for hold in holds)
                assert award.tranches == sum(hold.tranches for hold in holds)


@pytest.mark.parametrize("format", ["exit-price", "rollback"])
def test_a_tranche_is_only_held_at_a_price_that_its_bidder_accepted(format):
    for setup, before, entry, outcome in rounds(format):
        for bidder, position in outcome.state.positions.items():
            faced = clock.situation(setup, before, entry.prices, bidder)
            bid = entry.bids.get(bidder) or default_bid(faced)
            for hold in position.holds:
                accepted = [(old.price, old.tranches) for old in faced.position.holds if old.product == hold.product]
                if hold.kind == "bid":
                    offered = bid.tranches[hold.product] + faced.denied(hold.product)
                    accepted = [(entry.prices[hold.product], offered)]
                elif withdrawal := bid.withdraw.get(hold.product):
                    accepted.append((withdrawal.exit_price, withdrawal.tranches))
                assert any(price == hold.price and tranches >= hold.tranches for price, tranches in accepted)


@every_format
def test_the_default_bid_is_legal_even_after_a_cut(format):
    for setup, before, entry, _ in rounds(format):
        for bidder, position in before.positions.items():
            if position.eligibility:
                faced = clock.situation(setup, before, entry.prices, bidder)
                assert check_bid(faced, default_bid(faced)) is None


@every_format
def test_each_draw_can_be_checked_from_the_seed(format):
    steps = set()
    for scenario, played in auctions(format):
        for outcome in filter(None, (*played.rounds, played.sealed)):
            for draw in outcome.draws:
                steps.add(draw.step)
                expected = ticket(
                    scenario.setup.seed, outcome.state.round, draw.product, draw.step, draw.bidder, draw.k
                )
                assert draw.ticket == expected.hex()
                assert Draw(**codec.draw_to_json(draw)) == draw
            kept = Counter((d.bidder, d.product) for d in outcome.draws if d.kept and d.step not in {"label", "undo"})
            if outcome is not played.sealed:
                for (bidder, product), tranches in kept.items():
                    assert outcome.state.positions[bidder].held("withdrawal", "switch", "rollback")[product] >= tranches
    assert (
        steps
        == {
            "exit-price": {"withdrawal", "switch"},
            "rollback": {"label", "reduction", "switch", "keep", "undo"},
            "sealed-finish": {"sealed"},
        }[format]
    )


def stored(data):
    """As a database gives it back: with the keys in another order."""
    return json.loads(json.dumps(data, sort_keys=True))


@every_format
def test_a_stored_state_clears_the_same(format):
    for setup, before, entry, outcome in rounds(format):
        positions = {
            b: codec.position_from_json(stored(codec.position_to_json(p))) for b, p in before.positions.items()
        }
        state = codec.state_from_json(stored(codec.state_to_json(before)), dict(sorted(positions.items())))
        bids = {bidder: codec.bid_from_json(stored(codec.bid_to_json(bid))) for bidder, bid in entry.bids.items()}
        assert (state, bids, list(state.targets)) == (before, entry.bids, list(before.targets))
        assert clock.clear_round(setup, state, entry.prices, bids, entry.targets) == outcome
        after = outcome.state
        assert codec.state_from_json(stored(codec.state_to_json(after)), after.positions) == after


@every_format
def test_a_setup_and_sealed_bids_are_written_as_a_scenario_spells_them(format):
    for scenario, _ in auctions(format):
        assert parse_scenario({**codec.setup_to_json(scenario.setup), "rounds": []}).setup == scenario.setup
        for offers in (scenario.sealed or {}).values():
            assert codec.sealed_from_json(stored(codec.sealed_to_json(offers))) == offers


@every_format
def test_the_form_asks_for_what_each_legal_bid_holds_and_the_review_is_right(format):
    for setup, before, entry, outcome in rounds(format):
        for bidder, bid in entry.bids.items():
            faced = clock.situation(setup, before, entry.prices, bidder)
            asked = explain.needs(faced, bid.tranches)
            withdrawn = {product: withdrawal.tranches for product, withdrawal in bid.withdraw.items()}
            if asked.split:
                assert asked.split.least <= sum(withdrawn.values()) <= asked.split.most
                assert all(low <= withdrawn.get(p, 0) <= high for p, (low, high) in asked.split.bounds.items())
            else:
                assert asked.withdrawals == withdrawn
            if not entry.targets and not any(event.kind == "rolled-back" for event in outcome.events[bidder]):
                review = explain.describe_bid(faced, bid)
                assert review.eligibility_after == outcome.state.positions[bidder].eligibility


def test_every_kind_of_event_occurs_and_has_its_numbers_in_words():
    outcomes = [o for f in FORMATS for _, played in auctions(f) for o in filter(None, (*played.rounds, played.sealed))]
    events = {event for outcome in outcomes for own in outcome.events.values() for event in own}
    assert {event.kind for event in events} == set(explain.EVENT_KINDS)
    for event in events:
        assert codec.event_from_json(stored(codec.event_to_json(event))) == event
        assert event.kind == "default-bid" or f"{event.tranches} tranche" in explain.describe_event(event)
