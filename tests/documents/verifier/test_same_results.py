"""The page's clearing against the engine's. Set CLEARING_CASES for a longer run."""

import json
import os

import pytest

from clearing.replay import replay
from clearing.scenario import ScenarioError
from tests.clearing import test_malformed
from tests.clearing.generate import FORMATS, capacity_scenario, clock_scenario, rfp_scenario
from tests.support.verifiers import page

pytestmark = pytest.mark.browser
CASES = int(os.environ.get("CLEARING_CASES", 200))
GENERATORS = {
    **{name: lambda seed, name=name: clock_scenario(seed, name, illegal=seed % 3 == 0) for name in FORMATS},
    "sealed-bid": rfp_scenario,
    "capacity": capacity_scenario,
}


def test_every_scenario():
    paths = [path for path in sorted(test_malformed.SCENARIOS.glob("*.json")) if "expected" not in path.name]
    scenarios = [json.loads(path.read_text()) for path in paths]
    assert {scenario["format"] for scenario in scenarios} == set(GENERATORS)
    for path, result in zip(paths, page.replay(scenarios), strict=True):
        assert result == replay(path.read_bytes()), path.name


@pytest.mark.parametrize("format", GENERATORS)
def test_generated_auctions(format):
    scenarios = [GENERATORS[format](seed) for seed in range(CASES)]
    results = page.replay(scenarios)
    for seed, scenario in enumerate(scenarios):
        assert results[seed] == replay(scenario), seed
    assert sum(result["status"] == "closed" for result in results) > CASES / 2


def test_both_refuse_the_same_malformed_files():
    (cases,) = (mark.args[1] for mark in test_malformed.test_the_faulty_field_is_named.pytestmark)
    cases = [case for case in cases if case[2] == case[2]]  # NaN is not JSON, and has no field to name.
    texts = [json.dumps(test_malformed.changed(name, path, value)) for name, path, value, _ in cases]
    for (_, path, _, _), text, sentence in zip(cases, texts, page.replay(texts), strict=True):
        with pytest.raises(ScenarioError):
            replay(text.encode())
        assert sentence.startswith(f"Error: the scenario: {path} ")


def test_ids_that_javascript_treats_specially_and_quantities_too_large_to_count_out():
    text = json.dumps(test_malformed.load("rollback-cascade"))
    for old, new in {"b0": "__proto__", "b1": "10", "b2": "2", "p0": "constructor", "p1": "\\ud83d\\ude00"}.items():
        assert f'"{old}"' in text
        text = text.replace(f'"{old}"', f'"{new}"')
    scenarios = [json.loads(text), json.loads(text) | {"seed": ""}, test_malformed.huge("9.60")]

    *results, too_many = page.replay([*scenarios, test_malformed.huge("9.50")])

    assert results == [replay(scenario) for scenario in scenarios]
    assert "past 1,000,000 tickets" in too_many
