"""Django's database sessions, each stored with its person."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends import db
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import Session, User
from backbone import clock

ORIGIN = "origin"


class SessionStore(db.SessionStore):
    @classmethod
    def get_model_class(cls) -> type[Session]:
        return Session

    def create_model_instance(self, data: dict[str, Any]) -> Any:
        row: Any = super().create_model_instance(data)
        row.user_id = data.get(SESSION_KEY)
        return row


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


def sign_ins(person: User) -> list[SignIn]:
    found = []
    for row in person.sessions.filter(expire_date__gt=timezone.now()).order_by("-expire_date"):
        at, address, browser = SessionStore().decode(row.session_data).get(ORIGIN, ["", "", ""])
        found.append(SignIn(row.session_key, datetime.fromisoformat(at) if at else None, address, browser))
    return found


def end_others(person: User, request: HttpRequest) -> None:
    person.sessions.exclude(session_key=request.session.session_key or "").delete()
