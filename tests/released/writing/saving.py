"""Saving the installation, what it exported, and what it showed."""

import gzip
import hashlib
import html
import json
import re
import shutil
import zipfile
from collections import Counter

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.test import Client
from django.urls import resolve

from applications.models import Filing
from auction.models import Auction
from backbone import clock
from contracts import papers
from contracts.models import Agreement
from contracts.selectors.collateral import Position, cash_interest
from contracts.terms import InForce
from documents.record.entries import CONFIRMATIONS
from downtick.demo import cast
from reporting.commission.evidence import archive

POSITION = (
    *("requirement", "threshold", "requirement_posted", "requirement_short", "exposure", "limit", "margin"),
    *("margin_posted", "callable", "returnable"),
)


def save(folder, played):
    auctions, token = played
    auctions = {name: Auction.objects.get(pk=each.pk) for name, each in auctions.items()}
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name in ("closed", "live", "capacity"):
        export(folder, name, auctions[name])
    shown = {
        "now": clock.now(),
        "review_token": token,
        "auctions": {name: {"id": each.id, "status": each.status} for name, each in auctions.items()},
        "cures": dict(
            Filing.objects.exclude(cure_due_at=None).values_list("application__company__name", "cure_due_at")
        ),
        "agreements": {str(each.id): agreement_shown(each) for each in Agreement.objects.all()},
    }
    (folder / "shown.json").write_text(json.dumps(shown, indent=1, default=str) + "\n")
    write_packed(folder / "database.json.gz", database())
    with zipfile.ZipFile(folder / "uploads.zip", "w", zipfile.ZIP_LZMA) as uploads:
        contents = {}  # Most uploads are the same few papers.
        names = {}
        for path in sorted(settings.MEDIA_ROOT.iterdir()):
            names[path.name] = hashlib.sha256(path.read_bytes()).hexdigest()
            contents[names[path.name]] = path.read_bytes()
        uploads.writestr("names.json", json.dumps(names))
        for digest, content in contents.items():
            uploads.writestr(digest, content)
    write_packed(folder / "pages.json.gz", pages())  # Last, since a download goes on the record.


def write_packed(path, content):
    path.write_bytes(gzip.compress(json.dumps(content, default=str).encode(), mtime=0))


def export(folder, name, auction):
    entry = auction.entries.filter(kind__in=CONFIRMATIONS, chain=str(cast.person("B").company_id)).latest("number")
    (folder / f"{name}-receipt.json").write_bytes(archive.build_receipt(entry))
    (folder / f"{name}-extract.zip").write_bytes(archive.build_extract(auction.seats.get(code="B")))
    (folder / f"{name}-record.zip").write_bytes(archive.build_record(auction, actor=cast.actor("manager")))


def database():
    """Rows by model, as the fields give them, so that they load on either database."""
    tables = {}
    for model in apps.get_models(include_auto_created=True):
        columns = [field.attname for field in model._meta.concrete_fields]
        rows = list(model._base_manager.order_by("pk").values_list(*columns))
        if rows and model._meta.app_label not in ("auth", "contenttypes"):
            tables[model._meta.label_lower] = {"columns": columns, "rows": rows}
    with connection.cursor() as cursor:
        guarded = cursor.execute("SELECT DISTINCT tbl_name FROM sqlite_master WHERE type = 'trigger'").fetchall()
    migrations = MigrationLoader(connection).graph.leaf_nodes()
    return {"migrations": migrations, "guarded": sorted(table for (table,) in guarded), "tables": tables}


def agreement_shown(agreement):
    terms = InForce(agreement.auction)
    shown = {"supplier": str(agreement), "status": agreement.status, "quantity": agreement.quantity}
    if terms.credit and agreement.is_live and not (position := Position(agreement, terms)).gap:
        shown["position"] = {name: getattr(position, name).value for name in POSITION}
        shown["cash_interest"] = cash_interest(agreement, terms).value
    return shown | {
        "postings": {each.reference: each.balance for each in agreement.postings.all()},
        "demands": {
            str(each.id): [each.kind, each.state, each.figure.value, each.outstanding, each.cash_due, each.letter_due]
            for each in agreement.demands.all()
        },
        "waiting": [[each.figure.label, each.figure.value] for each in agreement.items.filter(statement=None)],
        "statements": {
            each.number: {
                "net": each.figure.value,
                "payer": each.payer,
                "left_to_pay": each.balance.value,
                "in_dispute": each.in_dispute,
                "due_on": each.due_on,
                "pdf_sha256": hashlib.sha256(papers.statement_pdf(each)).hexdigest(),
            }
            for each in agreement.statements.all()
        },
    }


def pages():
    """What each person reached by following links: a few pages of each route, with their text."""
    settings.SECOND_FACTOR_FOR_OFFICIALS = False
    found = []
    for key in (*cast.OFFICIALS, "A", "B", "D", "applicant", None):
        client, queue, seen, visits = Client(SERVER_NAME="localhost"), ["/"], {"/"}, Counter()
        if key:
            client.force_login(cast.person(key))
        for path in queue:
            match = resolve(path)
            kind = (match.view_name, match.kwargs.get("auction_id"))
            visits[kind] += 1
            if visits[kind] > (20 if match.namespace == "contracts" else 2):
                continue
            response = client.get(path)
            body = response.text if response.get("Content-Type", "").startswith("text/html") else ""
            if response.status_code == 200:
                text = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())
                found.append({"as": key and cast.person(key).email, "route": kind[0], "path": path, "text": text})
            for link in [*re.findall(r'<a [^>]*href="(/[^"#?]*)', body), response.get("Location", "/").split("?")[0]]:
                if link not in seen and link.startswith("/") and not link.startswith(("/static/", "/accounts/")):
                    seen.add(link)
                    queue.append(link)
    return found
