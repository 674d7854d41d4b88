"""Django's database sessions, each stored with its person."""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth import BACKEND_SESSION_KEY, HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions import middleware
from django.contrib.sessions.backends import db
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from accounts.models import Session, User
from backbone import clock
from backbone.middleware import View
from backbone.queries import select

ORIGIN = "origin"
PERSON = "X-Downtick-Person"  # So that an open page takes in nothing of whoever has signed in since.
REFRESH = "HTTP_X_DOWNTICK_REFRESH"
COOKIE_LIFE = timedelta(days=30)  # Longer than any session, whose row says when it ends.


class SessionStore(db.SessionStore):
    person: User | None = None  # Whose row it was when it was loaded.

    def __init__(self, session_key: str | None = None) -> None:
        # A cookie can hold anything, even a NUL, which PostgreSQL refuses in a query.
        super().__init__(session_key if re.fullmatch("[a-z0-9]+", session_key or "") else None)

    @classmethod
    def get_model_class(cls) -> type[Session]:
        return Session

    def load(self) -> dict[str, Any]:
        for row in select(Session, "WHERE session_key = %s", self.session_key, related="user"):
            if row.expire_date > timezone.now():
                self.person = row.user
                return self.decode(row.session_data)
        return super().load()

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


def checked_in_one_query(get_response: View) -> View:
    """Django's own check builds two queries, which costs as much as the rest of a refresh's reading.

    This one only ever recognizes a session that is in perfect order, and leaves any other to Django.
    """

    def recognize(request: HttpRequest) -> HttpResponse:
        if isinstance(request.session, SessionStore) and (person := _signed_in_by(request.session)):
            request.user = person
        response = get_response(request)
        if REFRESH in request.META and request.user.is_authenticated:
            response[PERSON] = str(request.user.pk)
        return response

    return recognize


def _signed_in_by(session: SessionStore) -> User | None:
    content = dict(session.items())
    person = session.person
    is_in_order = (
        person is not None
        and person.is_active
        and content.get(SESSION_KEY) == str(person.pk)
        and content.get(BACKEND_SESSION_KEY) in settings.AUTHENTICATION_BACKENDS
        and constant_time_compare(content.get(HASH_SESSION_KEY, ""), person.get_session_auth_hash())
    )
    return person if is_in_order else None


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
