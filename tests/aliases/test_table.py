import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name

import pytest

from aliases.table import MOVED
from harness.services import ROOT


def found_at(place):
    module, _, name = place.partition(":")
    return getattr(import_module(module), name) if name else import_module(module)


def test_every_moved_name_is_still_found_where_it_was():
    # A failure here usually means that the old module does not end with `aliases.keep(__name__)`.
    assert [old for old, new in MOVED.items() if found_at(old) != resolve_name(new)] == []


def test_what_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("bidding.nothing")
    with pytest.raises(ImportError):
        from bidding import nothing  # noqa: F401


def test_a_deleted_package_and_a_module_that_was_split_can_be_imported_first():
    code = """
from aliases.table import MOVED
MOVED["clearing.gone.whole"] = "clearing.model"
MOVED["clearing.gone.split:old"] = "clearing.model:Position"
from clearing.gone.split import *
from clearing.gone import whole
import clearing.model
assert whole is clearing.model and old is whole.Position and whole.__spec__.name == "clearing.model"
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
