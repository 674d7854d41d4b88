"""The real command, in a process of its own, on SQLite."""

import json
import subprocess
import sys

import pytest

from harness.services import ROOT
from tests.support.verifiers import page_agrees


def downtick(*words):
    return subprocess.run(
        [sys.executable, "-m", "downtick", *map(str, words)], cwd=ROOT, capture_output=True, text=True
    )


@pytest.mark.long
@pytest.mark.parametrize(
    ("options", "format_"),
    [
        ("--products 2", "exit-price"),
        ("--rulebook firstenergy", "rollback"),
        ("--rulebook aes-ohio --products 1", "sealed-finish"),
        ("--rulebook aep-ohio", "exit-price"),
        ("--rulebook ohio-pipp", "sealed-bid"),
        ("--rulebook atsi-frr", "capacity"),
    ],
)
def test_the_files_left_replay_and_verify(demo_folder, options, format_):
    played = downtick("demo", "--unattended", "--seed", 7, "--data", demo_folder, *options.split())
    assert (played.returncode, played.stderr) == (0, "")
    scenario, result = (json.loads((demo_folder / name).read_text()) for name in ("scenario.json", "result.json"))
    assert (scenario["format"], result["status"]) == (format_, "closed")
    assert result["awards"] and ("sealed" in scenario) == (format_ == "sealed-finish")
    assert json.loads(downtick("replay", "--json", demo_folder / "scenario.json").stdout) == result
    verified = downtick("verify", demo_folder / "record.zip")
    assert verified.returncode == 0, verified.stdout + verified.stderr
    page_agrees(True, (demo_folder / "record.zip").read_bytes())


def test_a_folder_with_a_real_database_is_left_alone(tmp_path):
    (tmp_path / "downtick.sqlite3").write_text("somebody's auction")
    refused = downtick("demo", "--data", tmp_path)
    assert (refused.returncode, "not a demo's" in refused.stderr) == (2, True)
    assert (tmp_path / "downtick.sqlite3").read_text() == "somebody's auction"
