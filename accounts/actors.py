"""Who is acting, from which address, and by which channel. Every service takes an Actor and puts it on the record."""

from dataclasses import dataclass

from django.http import Http404, HttpRequest

from accounts.models import User


@dataclass(frozen=True)
class Actor:
    user: User | None
    address: str = ""
    via: str = "web"

    @property
    def person(self) -> User:
        if self.user is None:
            raise TypeError("Only a person can do this.")
        return self.user

    @property
    def name(self) -> str:
        return str(self.user) if self.user else "Downtick"

    @property
    def label(self) -> str:
        return f"{self.user.name} <{self.user.email}>" if self.user else "Downtick"


SYSTEM = Actor(None, via="system")


def actor_of(request: HttpRequest, via: str = "web") -> Actor:
    user = request.user if isinstance(request.user, User) else None
    return Actor(user, request.META.get("REMOTE_ADDR") or "", via)


def person_of(request: HttpRequest) -> User:
    """The signed-in person, in a view that requires one."""
    if not isinstance(request.user, User):
        raise Http404
    return request.user
