"""A form that is sent twice acts once, and both sendings get the same answer.

`{% csrf_token %}` gives each rendering of a form a random id. The first request with that id and those values stores a
`SentForm` and runs the view. Any other waits for its answer and repeats it, cookies and messages included, since a
browser drops the first answer on a double click. If the first changed nothing, its row goes and the next runs anew.
"""

import base64
import hashlib
import json
import logging
from collections.abc import Callable
from datetime import timedelta
from time import monotonic, sleep
from typing import Any

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.crypto import salted_hmac

from backbone import clock
from backbone.middleware import View
from backbone.models import SentForm

FIELD = "form_id"
API = "/api/v1/"  # It takes no forms, and must get its body unread.
WAIT_SECONDS = 20
POLL_SECONDS = 0.1
ANSWERS_KEPT = timedelta(hours=1)
FORMS_KEPT = timedelta(days=30)

logger = logging.getLogger(__name__)


def middleware(get_response: View) -> View:
    """It goes before the session's middleware, so that an answer holds every cookie."""

    def answer_once(request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or request.path.startswith(API) or not request.POST.get(FIELD):
            return get_response(request)
        contents = _contents(request)
        key, cipher = hashlib.sha256(contents).hexdigest(), _cipher(request, contents)
        give_up_at = monotonic() + WAIT_SECONDS
        while True:
            sent, is_first = SentForm.objects.get_or_create(pk=key, defaults={"sent_at": clock.now})
            if is_first:
                return _run(request, get_response, key, cipher)
            if sent.is_finished or monotonic() >= give_up_at:
                return _stored_answer(sent, cipher) or _already_sent(sent)
            if not connection.in_atomic_block:
                connection.close()  # A waiting request holds none of the pool's connections.
            sleep(POLL_SECONDS)

    return answer_once


def forget_old() -> None:
    now = clock.now()
    SentForm.objects.filter(sent_at__lt=now - FORMS_KEPT).delete()
    SentForm.objects.filter(sent_at__lt=now - ANSWERS_KEPT).exclude(answer=b"").update(answer=b"")


def _contents(request: HttpRequest) -> bytes:
    """The address, values and files. A script may renew the CSRF token between two sendings, so that is left out."""
    values = [(name, each) for name, each in request.POST.lists() if name != "csrfmiddlewaretoken"]
    files = []
    for name, uploads in request.FILES.lists():
        for upload in uploads:
            digest = hashlib.sha256()
            for chunk in upload.chunks():
                digest.update(chunk)
            upload.seek(0)
            files.append((name, upload.name, digest.hexdigest()))
    return json.dumps([request.get_full_path(), values, files]).encode()


def _cipher(request: HttpRequest, contents: bytes) -> Fernet:
    """An answer may hold a new session or an API token. Only the same request from the same session can read it."""
    cookies = [request.COOKIES.get(name) for name in (settings.SESSION_COOKIE_NAME, settings.CSRF_COOKIE_NAME)]
    key = salted_hmac(__name__, contents + json.dumps(cookies).encode(), algorithm="sha256")
    return Fernet(base64.urlsafe_b64encode(key.digest()))


def _run(request: HttpRequest, get_response: View, key: str, cipher: Fernet) -> HttpResponse:
    row = SentForm.objects.filter(pk=key)

    def mark_writes(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        # The mark is in the write's own transaction, so a preview or a refusal that is rolled back leaves none.
        if sql.lstrip()[:6].upper() in ("INSERT", "UPDATE", "DELETE") and SentForm._meta.db_table not in sql:
            row.filter(has_acted=False).update(has_acted=True)
        return execute(sql, *arguments)

    with connection.execute_wrapper(mark_writes):
        response = get_response(request)
    try:
        answer = b"" if response.streaming or response.status_code >= 500 else cipher.encrypt(_packed(response))
        if not row.filter(has_acted=True).update(is_finished=True, answer=answer):
            row.delete()
    except DatabaseError:  # The act may be committed, so its sender must still get the answer.
        logger.exception("The answer to a form was not stored")
    return response


def _packed(response: HttpResponse) -> bytes:
    cookies = {name: [cookie.value, dict(cookie)] for name, cookie in response.cookies.items()}
    return json.dumps([response.status_code, dict(response.headers), cookies]).encode() + b"\n" + response.content


def _stored_answer(sent: SentForm, cipher: Fernet) -> HttpResponse | None:
    try:
        head, _, content = cipher.decrypt(bytes(sent.answer)).partition(b"\n")
    except InvalidToken:
        return None
    status, headers, cookies = json.loads(head)
    response = HttpResponse(content, status=status, headers=headers)
    for name, (value, attributes) in cookies.items():
        response.cookies[name] = value
        response.cookies[name].update(attributes)
    return response


def _already_sent(sent: SentForm) -> HttpResponse:
    page = render_to_string("forms/already_sent.html", {"sent": sent})
    return HttpResponse(page, status=409, headers={"Cache-Control": "no-store", "X-Frame-Options": "DENY"})
