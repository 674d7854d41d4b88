"""Routes, commands and the API, as facts of one line each.

A line may never go. A line that ends in ` is required` may never be added to something that the release had.
"""

import argparse
import importlib

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, include, path
from drf_spectacular.generators import SchemaGenerator

from downtick import cli, urls

REQUIRED = " is required"


def routes():
    yield from _routes([*urls.urlpatterns, *urls.socket_patterns, path("demo/", include("downtick.demo.urls"))])


def _routes(patterns, space="", start="/"):
    for each in patterns:
        if isinstance(each, URLResolver):
            inner = f"{space}{each.namespace}:" if each.namespace else space
            yield from _routes(each.url_patterns, inner, f"{start}{each.pattern}")
        else:
            yield f"{space}{each.name} {start}{each.pattern}"


def commands():
    for name in cli.COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        if name != "manage":
            importlib.import_module(f"downtick.commands.{name}").add_arguments(parser)
        yield from flags(f"downtick {name}", parser)
    for name, app in get_commands().items():
        if app.split(".")[0] in ("accounts", "downtick"):
            parser = argparse.ArgumentParser(add_help=False)
            load_command_class(app, name).add_arguments(parser)
            yield from flags(f"downtick manage {name}", parser)


def flags(command, parser):
    yield command
    actions = parser._actions  # argparse has no public list.
    positional = [action for action in actions if not action.option_strings]
    for action in actions:
        names = action.option_strings or [f"argument-{positional.index(action) + 1}"]
        for name in names:
            yield f"{command} > {name}"
            yield f"{command} > {name} takes {'no' if action.nargs == 0 else 'a'} value"
            if action.nargs in ("+", "*"):
                yield f"{command} > {name} takes several"
            yield from (f"{command} > {name} may be {choice}" for choice in action.choices or ())
        if action.required and action.nargs != "*":
            yield f"{command} > {names[0]}{REQUIRED}"


def api(schema=None):
    schema = schema or SchemaGenerator().get_schema(public=True)
    for route, methods in schema["paths"].items():
        for method, operation in methods.items():
            call = f"{method.upper()} {route}"
            yield call
            for parameter in operation.get("parameters", []):
                yield f"{call} > {parameter['name']}"
                if parameter.get("required"):
                    yield f"{call} > {parameter['name']}{REQUIRED}"
            bodies = {"request": operation.get("requestBody", {}), **operation["responses"]}
            for kind, body in bodies.items():
                if kind in ("request", "200", "201") or route.endswith("/confirm/"):  # All errors have one shape.
                    yield f"{call} {kind}"
                    for content in body.get("content", {}).values():
                        yield from _fields(f"{call} {kind}", content["schema"], schema, kind == "request")


def _fields(place, node, schema, is_request):
    if "$ref" in node:
        node = schema["components"]["schemas"][node["$ref"].rpartition("/")[2]]
    types = node.get("type", [])
    yield from (f"{place} is {each}" for each in ([types] if isinstance(types, str) else types) if each != "null")
    yield from (f"{place} may be {choice}" for choice in node.get("enum", ()))
    for option in (*node.get("allOf", ()), *node.get("oneOf", ()), *node.get("anyOf", ())):
        yield from _fields(place, option, schema, is_request)
    for inner in (node.get("items"), node.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from _fields(f"{place} > *", inner, schema, is_request)
    for name, field in node.get("properties", {}).items():
        yield f"{place} > {name}"
        if is_request and name in node.get("required", ()):
            yield f"{place} > {name}{REQUIRED}"
        yield from _fields(f"{place} > {name}", field, schema, is_request)


def broken(released, current):
    released, current = set(released), set(current)
    gone = [f"{line}: is gone" for line in released - current if not line.endswith(REQUIRED)]
    parents = released | {line.removesuffix(" is object") for line in released}
    demanded = [line for line in current - released if line.endswith(REQUIRED) and line.rpartition(" > ")[0] in parents]
    return sorted(gone + [f"{line}: the release did without" for line in demanded])
