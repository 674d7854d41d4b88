"""Capacity scenarios and results as JSON and back. `scenario.parse_scenario` reads a scenario."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from clearing.capacity import AT_COST, Block, CapacityAward, CapacityResult, CapacityScenario, PivotalTest, Step
from clearing.codec import Json, optional_decimal, optional_text
from clearing.model import CAPACITY
from clearing.words import decimal_text

_STEP_MW = ("mw", "cumulative_mw", "cleared_mw")


def scenario_to_json(scenario: CapacityScenario) -> Json:
    settings = {
        "mitigation": None if scenario.mitigation == AT_COST else scenario.mitigation,
        "replacement_price": optional_text(scenario.replacement_price),
    }
    return {
        "format": CAPACITY,
        "requirement": _mw(scenario.requirement),
        "net_cone": decimal_text(scenario.net_cone),
        "relevant_factor": decimal_text(scenario.relevant_factor, 1),
        "cap_factor": decimal_text(scenario.cap_factor, 1),
        **{key: text for key, text in settings.items() if text is not None},
        "offers": [
            {"id": offer.id, "seller": offer.seller, "type": offer.type, "blocks": [_block(b) for b in offer.blocks]}
            for offer in scenario.offers
        ],
    }


def result_to_json(result: CapacityResult) -> Json:
    """The result as a replay prints it."""
    return {
        "status": "closed",
        "price": optional_text(result.price),
        "cost_based_price": optional_text(result.cost_based_price),
        "failed": list(result.failed),
        "awards": [{"offer": award.offer, "seller": award.seller, "mw": _mw(award.mw)} for award in result.awards],
        "unfilled": _mw(result.unfilled),
    }


def full_result_to_json(result: CapacityResult) -> Json:
    """The whole result, with every seller's prices and costs: for the manager and the monitor alone."""
    return {
        **result_to_json(result),
        "unmitigated_price": optional_text(result.unmitigated_price),
        "replaced_price": optional_text(result.replaced_price),
        "cap": decimal_text(result.cap),
        "relevant_supply": _mw(result.relevant_supply),
        "tests": [_test_to_json(test) for test in result.tests],
        "curve_before": [_step_to_json(step) for step in result.curve_before],
        "curve_after": [_step_to_json(step) for step in result.curve_after],
    }


def full_result_from_json(data: Mapping[str, Any]) -> CapacityResult:
    return CapacityResult(
        price=optional_decimal(data["price"]),
        cost_based_price=optional_decimal(data["cost_based_price"]),
        unmitigated_price=optional_decimal(data["unmitigated_price"]),
        replaced_price=optional_decimal(data.get("replaced_price")),
        cap=Decimal(data["cap"]),
        failed=tuple(data["failed"]),
        awards=tuple(CapacityAward(a["offer"], a["seller"], Decimal(a["mw"])) for a in data["awards"]),
        unfilled=Decimal(data["unfilled"]),
        relevant_supply=Decimal(data["relevant_supply"]),
        tests=tuple(_test_from_json(test) for test in data["tests"]),
        curve_before=tuple(_step_from_json(step) for step in data["curve_before"]),
        curve_after=tuple(_step_from_json(step) for step in data["curve_after"]),
    )


def _mw(mw: Decimal) -> str:
    return decimal_text(mw, 1)


def _block(block: Block) -> Json:
    fields = {"mw": _mw(block.mw), "price": optional_text(block.price), "cost": optional_text(block.cost)}
    return {key: text for key, text in fields.items() if text is not None}


def _test_to_json(test: PivotalTest) -> Json:
    return {
        "seller": test.seller,
        "own": _mw(test.own),
        "largest_others": [{"seller": seller, "mw": _mw(mw)} for seller, mw in test.largest_others],
        "remaining": _mw(test.remaining),
        "failed": test.failed,
    }


def _test_from_json(data: Mapping[str, Any]) -> PivotalTest:
    others = tuple((other["seller"], Decimal(other["mw"])) for other in data["largest_others"])
    return PivotalTest(data["seller"], Decimal(data["own"]), others, Decimal(data["remaining"]), data["failed"])


def _step_to_json(step: Step) -> Json:
    return {
        "offer": step.offer,
        "seller": step.seller,
        "block": step.block,
        "price": decimal_text(step.price),
        **{key: _mw(getattr(step, key)) for key in _STEP_MW},
        "mitigated": step.mitigated,
    }


def _step_from_json(data: Mapping[str, Any]) -> Step:
    fields = {**data, **{key: Decimal(data[key]) for key in ("price", *_STEP_MW)}}
    return Step(**fields)
