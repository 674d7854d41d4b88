"""Keeps a released name importable where it was, after it moves. `table.py` lists the moves."""

import sys
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from aliases.table import MOVED


def keep(module: str) -> None:
    """Call with `__name__` at the end of a module that names have left. A package calls it for its deleted modules."""
    vars(sys.modules[module])["__getattr__"] = partial(_moved_name, module)
    if _finder not in sys.meta_path:
        sys.meta_path.append(_finder)  # Last, so it is asked only for a module that has no file.


def _moved_name(module: str, name: str) -> Any:
    if target := MOVED.get(f"{module}:{name}"):
        return resolve_name(target)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _DeletedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_package = any(old.startswith(f"{name}.") for old in MOVED)
        if is_package or any(old.partition(":")[0] == name for old in MOVED):
            return ModuleSpec(name, self, is_package=is_package)
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name in MOVED:
            sys.modules[name] = import_module(MOVED[name])
        else:
            vars(module)["__all__"] = [old.partition(":")[2] for old in MOVED if old.startswith(f"{name}:")]
            keep(name)


_finder = _DeletedModules()
