import argparse
import sys
from types import ModuleType

import pytest
from drf_spectacular.generators import SchemaGenerator

from downtick import cli, urls
from downtick.commands import verify
from tests.released.surface import interfaces, names, snapshot


@pytest.mark.parametrize("kind", snapshot.KINDS)
def test_everything_that_the_release_offered_is_still_there(kind):
    assert snapshot.broken(kind) == []


def test_a_route_that_goes_or_moves_is_noticed(monkeypatch):
    monkeypatch.setattr(urls, "socket_patterns", urls.socket_patterns[1:])
    assert snapshot.broken("routes") == ["auction-socket /ws/a/<uuid:auction_id>/: is gone"]
    assert interfaces.broken(["home /"], ["home /start/"]) == ["home /: is gone"]


def test_a_command_or_flag_that_goes_or_becomes_required_is_noticed(monkeypatch):
    monkeypatch.delitem(cli.COMMANDS, "ticker")
    monkeypatch.setattr(verify, "add_arguments", lambda parser: parser.add_argument("--why", required=True))
    assert {
        "downtick ticker: is gone",
        "downtick verify > --key: is gone",
        "downtick verify > --why is required: the release did without",
    } <= set(snapshot.broken("commands"))


def test_a_new_command_may_require_what_it_likes():
    parser = argparse.ArgumentParser()
    parser.add_argument("file")
    assert interfaces.broken([], interfaces.flags("downtick new", parser)) == []


def test_an_api_field_that_goes_or_becomes_required_is_noticed():
    schema = SchemaGenerator().get_schema(public=True)
    for component in schema["components"]["schemas"].values():
        fields = component.get("properties", {})
        fields.pop("confirmation", None)
        if fields:
            fields["pin"], component["required"] = {"type": "string"}, ["pin"]
    found = "\n".join(interfaces.broken(snapshot.released("api"), interfaces.api(schema)))
    assert "> confirmation: is gone" in found and "request > pin is required: the release did without" in found


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ("def pay(amount, day=1, *, actor): ...", None),
        ("def pay(amount, day=2, note='', *, actor=None, more=1): ...", None),
        ("def __getattr__(name): return lambda amount, day=1, *, actor: 0", None),
        ("def settle(amount, day=1, *, actor): ...", "is gone"),
        ("pay = 5", "cannot be called"),
        ("def pay(sum, day=1, *, actor): ...", "`sum` in the place of `amount`"),
        ("def pay(amount, note='', day=1, *, actor): ...", "`note` in the place of `day`"),
        ("def pay(amount, day, *, actor): ...", "'day'"),
        ("def pay(amount, *, day=1, actor): ...", "too many positional"),
        ("def pay(amount, day=1, /, *, actor): ...", "refuses a released call"),
        ("def pay(amount, day=1): ...", "'actor'"),
        ("def pay(amount, day=1, *, actor, reason): ...", "'reason'"),
    ],
)
def test_a_name_passes_only_if_released_calls_still_work(monkeypatch, source, problem):
    monkeypatch.setitem(sys.modules, "sample", module := ModuleType("sample"))
    exec(source, vars(module))
    found = names.problem("sample:pay(amount, day=..., *, actor)")
    assert problem in found if problem else found is None


def test_a_module_or_field_that_goes_is_noticed():
    assert names.problem("accounts.actors:Actor.user") is None
    assert "is gone" in names.problem("accounts.actors:Actor.rank")
    assert "is gone" in names.problem("accounts.absent:Actor")
