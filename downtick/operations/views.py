import sys
from functools import cache

from django.conf import settings
from django.contrib import messages
from django.db import Error, InterfaceError, OperationalError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST

from auction.access import Viewer, auction_view
from auction.models import Role
from backbone import clock, mail
from backbone.files import is_disk_full
from backbone.formatting import counted
from bidding.api.errors import body as api_error
from downtick.operations import preflight as checks
from downtick.operations import undelivered
from downtick.operations.metrics import exposition
from downtick.refusals import DISK_FULL, UNCERTAIN

UNAVAILABLE = (503, "unavailable", f"Downtick cannot reach its database. {UNCERTAIN}")
FAULT = (500, "fault", f"Downtick met a fault of its own. {UNCERTAIN}")


@require_safe
def health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "alive"})


@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    """Whether this process can take a bid. That needs the database, and not Redis."""
    try:
        applied = set(MigrationRecorder(connection).migration_qs.values_list("app", "name"))
        status = "ready" if _latest_migrations() <= applied else "the database needs `downtick manage migrate`"
    except Error:
        status = "the database does not answer, or was never migrated"
    return JsonResponse({"status": status}, status=200 if status == "ready" else 503)


def metrics(request: HttpRequest) -> HttpResponse:
    given = request.headers.get("Authorization", "")
    if not settings.METRICS_TOKEN or not constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}"):
        raise Http404
    return HttpResponse(exposition(), content_type=CONTENT_TYPE_LATEST)


@auction_view(Role.MANAGER)
def preflight(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if request.method == "POST":
        mail.send(to=[viewer.user.email], subject="Downtick's test mail", body="Mail from Downtick reaches you.")
        messages.success(request, f"A test mail to {viewer.user.email} is in the queue.")
        return redirect(request.path)
    findings = checks.findings(viewer)
    troubles = [finding for finding in findings if finding.level != checks.GOOD]
    return render(
        request, "operations/preflight.html", {"findings": findings, "troubles": troubles, "now": clock.now()}
    )


@auction_view(Role.MANAGER)
def undelivered_mail(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if request.method == "POST":
        count = undelivered.send_again(viewer, request.POST.get("address"))
        messages.success(request, f"{counted(count, 'mail')} put back in the queue.")
        return redirect(request.path)
    return render(request, "operations/undelivered_mail.html", {"report": undelivered.report(viewer)})


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if error and (is_disk_full(error) or is_disk_full(error.__cause__)):
        page = render_to_string("operations/refusal.html", {"refusal": DISK_FULL})
        return HttpResponse(page, status=DISK_FULL.status)
    status, rule, sentence = UNAVAILABLE if isinstance(error, OperationalError | InterfaceError) else FAULT
    if request.path.startswith("/api/"):
        return JsonResponse(api_error(rule, sentence), status=status)
    return HttpResponse(render_to_string("500.html"), status=status)


@cache
def _latest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())
