"""Public names and their arguments, one a line: `module:Class.method(self, *, actor, reason=...)`.

Griffe lists the release's. They are checked by importing them, since an alias may exist only at run time.
"""

import ast
import dis
import enum
import importlib
import inspect
import re
from inspect import Parameter, Signature

PACKAGES = (
    *("accounts", "applications", "auction", "backbone", "bidding"),
    *("clearing", "contracts", "documents", "downtick", "reporting"),
)
# These are promised only through routes and commands.
NOT_PROMISED = re.compile(r"\.(views|forms|\w+_form|urls|migrations|demo|__main__)(\.|$)")
INCIDENTAL = ("logger", "Meta")
GATHERING = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
NO_VALUE = object()  # A field that only instances have.


def listed(root):
    import griffe  # Slow to import, and not needed for a check.

    for package in PACKAGES:
        yield from _lines(griffe.load(package, search_paths=[root]))


def _lines(parent):
    for name, member in sorted(parent.members.items()):
        is_module = not member.is_alias and member.is_module
        if name.startswith("_") or name in INCIDENTAL or not (is_module or member.is_public):
            continue
        if is_module:
            if not NOT_PROMISED.search(member.path):
                yield from _lines(member)
            continue
        module = parent.module.path
        path = f"{module}:{member.path.removeprefix(module + '.')}"
        try:
            value = _find(path)
        except AttributeError:
            continue  # A serializer's field, which its metaclass takes away.
        is_called = inspect.isclass(value) or inspect.isroutine(value) or (not member.is_alias and member.is_function)
        yield path + (_arguments(value) if is_called else "")
        if not member.is_alias and member.is_class:
            yield from _lines(member)


def _arguments(value):
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return ""
    if isinstance(value, enum.EnumType):
        return ""
    bare = [Parameter(p.name, p.kind, default=p.empty if p.default is p.empty else ...) for p in parameters]
    return str(Signature(bare)).replace("=Ellipsis", "=...")


def problem(line):
    """Why a program that used this line would fail, or None."""
    path, bracket, arguments = line.partition("(")
    try:
        value = _find(path)
    except (ImportError, AttributeError) as error:
        return f"is gone ({error})"
    if not bracket:
        return "has become a function" if inspect.isfunction(value) else None
    if not callable(value):
        return "cannot be called"
    return _refused_call(ast.parse(f"def f({arguments}: pass").body[0].args, inspect.signature(value))


def _find(path):
    module, _, names = path.partition(":")
    value = importlib.import_module(module)
    for name in names.split("."):
        if inspect.isclass(value) and not hasattr(value, name) and _instances_have(value, name):
            return NO_VALUE
        if inspect.ismodule(value) and hasattr(value, "__path__") and not hasattr(value, name):
            value = importlib.import_module(f"{value.__name__}.{name}")
        else:
            value = getattr(value, name)
    return value


def _instances_have(class_, name):
    if any(name in inspect.get_annotations(each) for each in class_.__mro__):
        return True
    methods = [member for each in class_.__mro__ for member in vars(each).values() if inspect.isfunction(member)]
    steps = (step for method in methods for step in dis.get_instructions(method))
    return any((step.opname, step.argval) == ("STORE_ATTR", name) for step in steps)


def _refused_call(old, new):
    """Try the shortest call, the fullest by position and the fullest by keyword."""
    unnamed, named = [each.arg for each in old.posonlyargs], [each.arg for each in old.args]
    keywords = [each.arg for each in old.kwonlyargs]
    needed = (unnamed + named)[: len(unnamed + named) - len(old.defaults)]
    needed_keywords = [name for name, default in zip(keywords, old.kw_defaults, strict=True) if default is None]
    in_order = [name for name, each in new.parameters.items() if each.kind in POSITIONAL]
    for was, now in zip(named, in_order[len(unnamed) :], strict=False):
        if was != now:
            return f"has `{now}` in the place of `{was}`"
    kinds = {each.kind for each in new.parameters.values()}
    for gatherer, kind in zip((old.vararg, old.kwarg), GATHERING, strict=True):
        if gatherer and kind not in kinds:
            return f"has lost `{gatherer.arg}`"
    for positions, names in ((needed, needed_keywords), (unnamed + named, keywords), (unnamed, named + keywords)):
        try:
            new.bind(*positions, **dict.fromkeys(names))
        except TypeError as error:
            return f"refuses a released call: {error}"
    return None
