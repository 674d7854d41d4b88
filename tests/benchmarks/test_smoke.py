import json
import subprocess
import sys

import pytest

from benchmarks import __main__ as bench
from benchmarks.measure import percentile, result
from harness.services import ROOT


@pytest.mark.stack
def test_the_live_benchmarks_run_at_a_tiny_size():
    only = [word for name in bench.LIVE for word in ("--only", name)]
    command = [sys.executable, "-m", "benchmarks", "--tiny", "--json", *only]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    rows = json.loads(done.stdout)
    assert [list(row) for row in rows] == [["name", "ratio", "target", "met"]] * 14
    assert None not in [row["ratio"] for row in rows], done.stderr
    assert [row["ratio"] for row in rows if row["name"].startswith("Queries")] == [1, 1, 1]


def test_without_postgresql_the_rest_runs_and_the_gap_is_named(monkeypatch, capsys):
    monkeypatch.setattr(bench, "postgres_bin", lambda: None)
    monkeypatch.setattr("benchmarks.tables.run", lambda: [result("Tables", 2, 1)])
    monkeypatch.setattr(sys, "argv", ["bench", "--json", "--only", "rush", "--only", "tables"])
    assert bench.main() == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out) == [{"name": "Tables", "ratio": 2, "target": 1, "met": False}]
    assert "want of PostgreSQL" in printed.err and ": rush." in printed.err


def test_a_benchmark_that_cannot_finish_is_a_miss_and_the_next_still_runs(monkeypatch, capsys):
    monkeypatch.setattr("benchmarks.engine.run", lambda: 1 / 0)
    monkeypatch.setattr("benchmarks.tables.run", lambda: [result("Tables", 1, 1)])
    monkeypatch.setattr(sys, "argv", ["bench", "--only", "engine", "--only", "tables"])
    assert bench.main() == 0
    assert capsys.readouterr().out.splitlines()[2:] == [
        "| engine | Did not finish: ZeroDivisionError('division by zero') |  |  | NO |",
        "| Tables |  | 1.00 | at most 1 | yes |",
    ]


def test_a_target_is_a_ceiling_or_a_floor():
    rows = [result("", ratio, 0.5, at_least=floor) for floor in (False, True) for ratio in (0.4999, 0.5, 0.5001)]
    assert [row["met"] for row in rows] == [True, True, False, False, True, True]
    assert [line.split()[-2] for line in bench.table(rows[2:5]).splitlines()[2:]] == ["NO", "NO", "yes"]


def test_the_99th_percentile_of_a_thousand_has_ten_above_it():
    assert percentile(range(1000, 0, -1), 0.99) == 990
