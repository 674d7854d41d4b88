"""One request by one persona, with what it wrote and what it gave away. Everything is rolled back."""

import re
from contextlib import contextmanager
from copy import deepcopy

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.urls import reverse

from backbone import clock
from tests.support.world import signed_in
from tests.sweep import ANYONE, COMMISSION, SUPPLIERS

WRITE = re.compile(r'(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(\w+)')
RANDOM_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{12,}")
# Reading leaves these behind.
TRACES = {"auction_reading", "auction_presence"}
RENEWALS = ('INSERT INTO "accounts_session"', 'UPDATE "accounts_session"', 'UPDATE "api_token" SET "last_used')
# The commission writes its own decision and undertaking, and nothing else of an auction.
COMMISSION_WRITES = {"commission:decide", "commission:release", "auction:undertaking"}
# An export goes on the record, and anyone may ask a question or subscribe as a visitor.
OPEN_WRITES = {"commission:record-file", "public:questions", "public:subscribe"}


@contextmanager
def undone():
    """Afterwards the database and the clock are as they were."""
    offset = clock._offset
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    clock._offset = offset


class Writes:
    """The tables that were changed, less what was rolled back."""

    def __init__(self):
        self.tables, self.savepoints = [], {}

    def __call__(self, execute, sql, params, many, context):
        result = execute(sql, params, many, context)
        if sql.startswith("SAVEPOINT"):
            self.savepoints[sql.split()[-1]] = len(self.tables)
        elif sql.startswith("ROLLBACK TO"):
            del self.tables[self.savepoints[sql.split()[-1]] :]
        elif sql.startswith(RENEWALS):
            pass
        elif (write := WRITE.match(sql)) and (sql.startswith("INSERT") or context["cursor"].rowcount):
            self.tables.append(write[1])
        return result


def sign_everyone_in(world):
    """Once, and again if the sessions were undone."""
    if not hasattr(world, "clients") or not world.stranger.sessions.exists():
        world.clients = {persona: signed_in(getattr(world, persona, None)) for persona in sorted(ANYONE)}


def visit(world, persona, url, body=None):
    """A GET, or a POST of `body`: a form's values, in which a file is a name and bytes, or JSON text.

    The reply's `wrote` names the tables that changed, and its `kinds` the new entries of the record.
    """
    client, writes = world.clients[persona], Writes()
    cookies, headers = deepcopy(client.cookies), getattr(world, "headers", {}).get(persona)
    with undone():
        with connection.execute_wrapper(writes):
            if body is None:
                response = client.get(url, headers=headers)
            elif isinstance(body, str):
                response = client.post(url, body, "application/json", headers=headers)
            else:
                values = {key: SimpleUploadedFile(*each) if type(each) is tuple else each for key, each in body.items()}
                response = client.post(url, values, headers=headers)
        response.kinds = set()
        if added := writes.tables.count("auction_recordentry"):
            response.kinds = set(world.auction.entries.order_by("-id").values_list("kind", flat=True)[:added])
    response.wrote, client.cookies = set(writes.tables) - TRACES, cookies
    return response


def is_refused(response, persona):
    return response.status_code == 404 or (persona == "anonymous" and is_sent_to_sign_in(response))


def is_sent_to_sign_in(response):
    return response.status_code == 401 or response.headers.get("Location", "").startswith(reverse("account_login"))


def fault_in(response, world, persona, route, allowed):
    if not allowed and (response.wrote or not is_refused(response, persona)):
        return f"should be refused, got {response.status_code} and wrote {sorted(response.wrote)}"
    in_auction = "auction_id" in response.resolver_match.kwargs
    if response.wrote and in_auction and persona in COMMISSION and route not in COMMISSION_WRITES | OPEN_WRITES:
        return f"changed the auction: {sorted(response.wrote)}"
    leaked = leaks_in(response.getvalue().decode(errors="replace"), hidden_from(world, persona))
    return f"shows {leaked}" if leaked else None


def leaks_in(content, hidden):
    """Each hidden text that is there, with its surroundings. A whole number within a random id is no leak."""
    leaks = {}
    for text in hidden:
        searched = RANDOM_ID.sub("…", content) if text.isdigit() else content
        if (at := searched.find(text)) >= 0:
            leaks[text] = searched[max(0, at - 60) : at + len(text) + 60]
    return leaks


def hidden_from(world, persona):
    auction = world.auction
    hidden = []
    if auction.seed and (auction.closed_at is None or persona not in COMMISSION | {"manager"}):
        hidden.append(auction.seed)
    if persona in SUPPLIERS | {"anonymous", "stranger"}:
        hidden += getattr(world, "secrets", [])
        for other in {"bidder", "rival"} - {persona}:
            user = getattr(world, other)
            hidden += [user.email, str(user.company_id)] + ([] if auction.released_at else [user.company.name])
    return hidden
