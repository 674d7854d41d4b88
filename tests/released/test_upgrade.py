import os
import subprocess
import sys

import pytest

from downtick.cli import main
from harness.services import ROOT
from tests.released import phrase, stored


@pytest.mark.long
@pytest.mark.parametrize("database", ["sqlite", pytest.param("postgres", marks=pytest.mark.postgres)])
def test_what_the_release_stored_works_after_the_migrations(database):
    environment = os.environ | ({"DATABASE_URL": ""} if database == "sqlite" else {})
    command = [sys.executable, "-m", "pytest", "tests/released/upgraded/checks.py", "-q", "--tb=short"]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("kind", ["record", "extract"])
@pytest.mark.parametrize("name", ["closed", "live", "capacity"])
def test_an_old_export_verifies_with_its_own_receipt_and_no_other(name, kind, tmp_path):
    (key := tmp_path / "key").write_bytes(phrase.public_key())

    def verify(receipt):
        export, receipt = stored.FOLDER / f"{name}-{kind}.zip", stored.FOLDER / f"{receipt}-receipt.json"
        return main(["verify", str(export), "--key", str(key), "--receipt", str(receipt)])

    assert (verify(name), verify("live" if name == "closed" else "closed")) == (0, 1)
