"""Clearing a whole scenario."""

from dataclasses import dataclass

from clearing import capacity_codec, clock, codec, sealed_bid, sealed_bid_codec
from clearing.capacity import CapacityScenario, clear_scenario
from clearing.model import Outcome, Refusal, State, TooLarge
from clearing.scenario import ClockScenario, ScenarioError, parse_scenario
from clearing.sealed_bid import RfpOutcome, RfpScenario, RfpState

MAX_TOTAL_STEPS = 2_000_000  # lottery tickets and filling steps, over all rounds


@dataclass(frozen=True, slots=True)
class Played:
    """A clock scenario, as far as it went."""

    rounds: tuple[Outcome, ...]
    sealed: Outcome | None
    final: State
    refusal: Refusal | None


@dataclass(frozen=True, slots=True)
class PlayedRfp:
    """An RFP's scenario, as far as it went."""

    windows: tuple[RfpOutcome, ...]
    final: RfpState
    refusal: Refusal | None


def play(scenario: ClockScenario) -> Played:
    setup = scenario.setup
    state = clock.start(setup)
    rounds: list[Outcome] = []
    sealed, steps, field = None, 0, ""
    try:
        for index, entry in enumerate(scenario.rounds):
            field = f"rounds[{index}]"
            rounds.append(clock.clear_round(setup, state, entry.prices, entry.bids, entry.targets))
            state, steps = rounds[-1].state, steps + rounds[-1].steps
            if steps > MAX_TOTAL_STEPS:
                raise TooLarge(f"the auction needs more than {MAX_TOTAL_STEPS:,} lottery tickets and filling steps")
        if scenario.sealed is not None:
            field = "sealed"
            sealed = clock.clear_sealed(setup, state, scenario.sealed)
            state = sealed.state
    except Refusal as refusal:
        return Played(tuple(rounds), None, state, refusal)
    except TooLarge as error:
        raise ScenarioError(field, str(error)) from None
    return Played(tuple(rounds), sealed, state, None)


def play_rfp(scenario: RfpScenario) -> PlayedRfp:
    state = sealed_bid.start(scenario.setup)
    windows: list[RfpOutcome] = []
    try:
        for bids in scenario.windows:
            windows.append(sealed_bid.clear_window(scenario.setup, state, bids))
            state = windows[-1].state
    except Refusal as refusal:
        return PlayedRfp(tuple(windows), state, refusal)
    except TooLarge as error:
        raise ScenarioError(f"windows[{len(windows)}]", str(error)) from None
    return PlayedRfp(tuple(windows), state, None)


def replay(data: object) -> codec.Json:
    """The result of a scenario in any format: a file's bytes, or loaded JSON. Raises ScenarioError."""
    scenario = parse_scenario(data)
    if isinstance(scenario, CapacityScenario):
        return capacity_codec.result_to_json(clear_scenario(scenario))
    if isinstance(scenario, RfpScenario):
        rfp = play_rfp(scenario)
        return _refused(rfp.refusal) if rfp.refusal else sealed_bid_codec.result_to_json(rfp.final)
    played = play(scenario)
    if played.refusal:
        return _refused(played.refusal)
    return codec.result_to_json((outcome.state for outcome in played.rounds), played.final)


def _refused(refusal: Refusal) -> codec.Json:
    return {"status": "refused", "refusal": {"round": refusal.round, "bidder": refusal.bidder, "rule": refusal.rule}}
