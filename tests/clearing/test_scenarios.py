import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from clearing.replay import replay
from clearing.scenario import ScenarioError
from downtick.cli import main

ROOT = Path(__file__).parents[2]
SCENARIOS = ROOT / "tests" / "scenarios"
NAMES = sorted(path.name.removesuffix(".expected.json") for path in SCENARIOS.glob("*.expected.json"))


def path_of(name):
    return str(SCENARIOS / f"{name}.json")


def expected(name):
    return json.loads((SCENARIOS / f"{name}.expected.json").read_text())


@pytest.mark.parametrize("name", NAMES)
def test_a_worked_case_is_reproduced(name):
    assert replay(Path(path_of(name)).read_bytes()) == expected(name)


def test_the_command_prints_a_line_per_file_and_accepts_refused_ones(capsys):
    assert main(["replay", "--json", *map(path_of, NAMES)]) == 0
    assert [json.loads(line) for line in capsys.readouterr().out.splitlines()] == [expected(name) for name in NAMES]


def test_a_bad_file_is_named_and_the_others_are_still_replayed(tmp_path, capsys):
    bad = tmp_path / "bad.json"
    bad.write_text('{"format": "exit-price"}')
    assert main(["replay", "--json", str(bad), str(tmp_path / "absent"), str(tmp_path), path_of("capacity-tie")]) == 2
    out, err = capsys.readouterr()
    assert json.loads(out) == expected("capacity-tie")
    assert f"{bad}: seed: is missing" in err
    assert "absent: No such file" in err
    assert len(err.splitlines()) == 3


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("exit-volume-cut", "B 1 0 17-month 1 at 39.00; 17-month 1 retained at 39.20"),
        ("exit-volume-cut", "17-month A 4 39.20"),
        ("sealed-reservation", "Unfilled on P: 6 (reservation price not met)"),
        ("sealed-round-due", "A sealed round is due, at prices up to $62.00."),
        ("refused-sealed-price", "Refused in round 6, bidder D: sealed-price"),
        ("rfp-pay-as-bid", "supply A 71.00 2 1 paid 71.00"),
        ("rfp-pay-as-bid", "supply C 72.00 3 0 not below the benchmark"),
        ("rfp-uniform-short", "supply A 68.00 2 2 paid 71.00"),
        ("rfp-uniform-short", "Unfilled on supply: 1"),
        ("rfp-tie", "Window 1, 2 lottery tickets drawn"),
        ("capacity-short", "A 100.0 100.0 0.0 fails"),
        ("capacity-short", "Closed at $240.00/MW-day."),
    ],
)
def test_the_tables_show_the_result(name, line, capsys):
    assert main(["replay", path_of(name)]) == 0
    assert line in [" ".join(printed.split()) for printed in capsys.readouterr().out.splitlines()]


def test_an_id_cannot_steer_the_terminal(tmp_path, capsys):
    path = tmp_path / "escape.json"
    path.write_text(Path(path_of("exit-never-filled")).read_text().replace('"A"', r'"\u001b[2J"'))
    assert main(["replay", str(path)]) == 0
    assert r"\x1b[2J" in capsys.readouterr().out


def test_replay_never_loads_django():
    code = "import sys; from downtick.cli import main; main(sys.argv[1:]); sys.exit('django' in sys.modules)"
    command = [sys.executable, "-c", code, "replay", "--json", path_of("exit-cascade")]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    assert json.loads(done.stdout) == expected("exit-cascade")


def test_the_examples_in_the_manual_clear_as_it_says():
    blocks = re.findall(r"```json\n(.*?)```", (ROOT / "docs" / "clearing.md").read_text(), re.DOTALL)
    clock, rfp, capacity = (replay(block.encode()) for block in blocks)
    assert [(a["bidder"], a["tranches"], a["price"]) for a in clock["awards"]] == [("A", 2, "74.20"), ("B", 2, "74.20")]
    assert rfp["awards"] == [{"product": "P", "bidder": "A", "price": "68.00", "tranches": 2}]
    assert (capacity["price"], capacity["awards"][1]["mw"]) == ("95.00", "200.0")


def test_without_their_keys_a_defaulter_regains_its_rank_and_a_cost_counts_in_full():
    def without(name, key):
        return replay({k: v for k, v in json.loads(Path(path_of(name)).read_text()).items() if k != key})

    assert "D" in [award["bidder"] for award in without("exit-default-rank", "default_rank")["awards"]]
    assert without("capacity-lesser", "mitigation")["price"] == "160.00"


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("exit-cascade", "default_rank", "first"),
        ("rollback-cascade", "default_rank", "kept"),
        ("capacity-tie", "mitigation", "greater"),
        ("rfp-tie", "mitigation", "cost"),
    ],
)
def test_a_setting_needs_a_known_value_and_its_own_format(name, key, value):
    with pytest.raises(ScenarioError, match=f"^{key}: "):
        replay({**json.loads(Path(path_of(name)).read_text()), key: value})
