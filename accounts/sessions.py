"""Django's database sessions, each stored with its person."""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions import middleware
from django.contrib.sessions.backends import db
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from accounts.models import Session, User
from backbone import clock

ORIGIN = "origin"
COOKIE_LIFE = timedelta(days=30)  # Longer than any session, whose row says when it ends.


class SessionStore(db.SessionStore):
    def __init__(self, session_key: str | None = None) -> None:
        # A cookie can hold anything, even a NUL, which PostgreSQL refuses in a query.
        super().__init__(session_key if re.fullmatch("[a-z0-9]+", session_key or "") else None)

    @classmethod
    def get_model_class(cls) -> type[Session]:
        return Session

    def create_model_instance(self, data: dict[str, Any]) -> Any:
        row: Any = super().create_model_instance(data)
        row.user_id = data.get(SESSION_KEY)
        return row


class SessionMiddleware(middleware.SessionMiddleware):
    """Writes the cookie only when the browser needs a new one.

    Django also renews a cookie, and deletes one whose session is gone. An open page asks the server for news all the
    time, and such a reply, arriving just after a sign-in, would replace the new cookie and sign the person out.
    """

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        response = super().process_response(request, response)
        name = settings.SESSION_COOKIE_NAME
        if cookie := response.cookies.get(name):
            if cookie.value in ("", request.COOKIES.get(name)):
                del response.cookies[name]
            else:
                cookie.update({"max-age": str(int(COOKIE_LIFE.total_seconds())), "expires": ""})
        return response


@dataclass(frozen=True)
class SignIn:
    key: str
    at: datetime | None
    address: str
    browser: str

    @property
    def handle(self) -> str:
        """Names the session in a page. The key itself would let a reader take it over."""
        return hashlib.sha256(self.key.encode()).hexdigest()


def note_origin(request: HttpRequest) -> None:
    address, browser = request.META.get("REMOTE_ADDR", ""), request.META.get("HTTP_USER_AGENT", "")[:200]
    request.session[ORIGIN] = [clock.now().isoformat(), address, browser]


def prolong(request: HttpRequest) -> None:
    """Only the expiry is written, so that nothing which another request has just stored in the session is lost."""
    Session.objects.filter(pk=request.session.session_key).update(expire_date=request.session.get_expiry_date())


def sign_ins(person: User) -> list[SignIn]:
    found = []
    for row in person.sessions.filter(expire_date__gt=timezone.now()).order_by("-expire_date"):
        at, address, browser = SessionStore().decode(row.session_data).get(ORIGIN, ["", "", ""])
        found.append(SignIn(row.session_key, datetime.fromisoformat(at) if at else None, address, browser))
    return found


def end_others(person: User, request: HttpRequest) -> None:
    person.sessions.exclude(session_key=request.session.session_key or "").delete()
