import subprocess
import sys

import pytest

from harness.services import ROOT


@pytest.mark.stack
def test_the_short_drill_loses_nothing():
    done = subprocess.run(
        [sys.executable, "-m", "drill", "--short", "--only", "kills", "--only", "database"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("killed") == 3
