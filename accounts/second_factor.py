"""Who must have a second factor. allauth asks for it at every sign-in of those who have one."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.models import User

View = Callable[[HttpRequest], HttpResponse]
OPEN_MEANWHILE = ("/accounts/", "/account/invitation/", "/help/")


def is_required(person: User) -> bool:
    if settings.DEMO:
        return False
    if person.is_official:
        return bool(settings.SECOND_FACTOR_FOR_OFFICIALS)
    return person.company_id is not None and settings.SECOND_FACTOR_FOR_BIDDERS


def is_missing(person: User) -> bool:
    return not person.has_second_factor and is_required(person)


def middleware(get_response: View) -> View:
    def require_second_factor(request: HttpRequest) -> HttpResponse:
        if isinstance(request.user, User) and is_missing(request.user):
            request.second_factor_missing = True  # type: ignore[attr-defined]
            if request.path.startswith("/api/"):
                request.user = AnonymousUser()  # The API ignores this session, but still accepts a token.
            elif not request.path.startswith(OPEN_MEANWHILE):
                return redirect("mfa_index")
        return get_response(request)

    return require_second_factor
