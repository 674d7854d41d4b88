"""The OpenAPI schema tells the truth, about real replies and about generated requests."""

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from django.urls import reverse
from hypothesis import HealthCheck, Phase, given, settings
from playwright.sync_api import expect
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.bidding.api.support import Program
from tests.bidding.portal.support import one_product

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
READS = ("auctions", "state", "history", "messages")
WRITES = ("review", "confirm", "extension", "recess", "write")


@pytest.fixture
def schema(db):
    # As Django's own test client does: the end of a request must not close the test's connection.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    loaded = schemathesis.openapi.from_wsgi(reverse("api:schema"), get_wsgi_application())
    loaded.config.generation.update(with_security_parameters=False)
    yield loaded
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def send(program, case):
    if "auction_id" in case.path:
        case.path_parameters = {"auction_id": str(program.world.auction.id)}
    reply = case.call(headers={"Authorization": f"Bearer {program.secret}"})
    case.validate_response(reply, checks=CHECKS)
    return reply


def test_the_schema_is_valid_and_complete(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yml")
    assert "operationId: confirm" in (tmp_path / "schema.yml").read_text()


@pytest.mark.parametrize("rules", ["aep-ohio", "firstenergy"])
def test_replies_match_the_schema_in_every_phase(schema, make_world, travel, rules):
    live = one_product(make_world, travel, rules)
    program = Program(live.world)

    def call(name, **case):
        operation = schema.find_operation_by_id(name)
        reply = send(program, operation.Case(path_parameters={"auction_id": "set when sent"}, **case))
        assert reply.status_code in (200, 201), reply.text
        return reply.json()

    def bid(**offer):
        call("confirm", body={"review": call("review", body={"round_id": str(live.round.id), **offer})["review"]})

    call("write", body={"body": "Hello"})
    leaving = {"withdraw": {"12-month": {"tranches": 4, "exit_price": "74.9"}}} if rules == "aep-ohio" else {}
    if leaving:
        call("extension", body={"round_id": str(live.round.id)})
    bid(bid={"tranches": {"12-month": 4}, **leaving})
    while True:
        if live.round.is_sealed and live.round.takes_bids:
            bid(sealed=[{"tranches": 4, "price": "70.001"}])
        state = [call(name) for name in READS][1]
        if state["result"]:
            break
        live.reach_deadline()
    assert state["result"]["awards"]


@pytest.mark.parametrize("mode", GenerationMode)
def test_generated_requests_are_malformed_exactly_when_the_schema_says_so(schema, live, program, mode):
    for name in WRITES:

        @settings(max_examples=10, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
        @given(case=schema.find_operation_by_id(name).as_strategy(mode, path_parameters={"auction_id": "any"}))
        def attempt(case):
            if mode.is_positive and "round_id" in case.body:
                case.body["round_id"] = str(live.round.id)
            reply = send(program, case)
            assert (reply.status_code in (400, 415)) == mode.is_negative, (case.body, reply.text)

        attempt()


@pytest.mark.browser
def test_the_reference_is_drawn_from_local_files_under_the_content_policy(server, visit):
    page = visit(server, None, reverse("api:reference"))
    page.get_by_text("Review a bid").click()
    expect(page.get_by_text("The input breaks a rule of the auction.")).to_be_visible()
    loaded = page.evaluate("performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert all(address.startswith(server) for address in loaded)
