"""Keeps a browser's Back button working after a review, a preview or a form with errors.

Those pages are replies to a POST, and no page is cached, so a browser that goes back to one shows an error. A browser
is therefore sent to fetch the reply by GET, once. Going back then loads that address afresh, as things stand.
"""

import secrets
from http import HTTPStatus

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse

from backbone.middleware import View
from documents.record.chain import digest

COOKIE = "reply"
KEPT_SECONDS = 60


def middleware(get_response: View) -> View:
    """It goes before `duplicate_forms`, so that each sending of a double click gets a copy of its own."""

    def redirecting(request: HttpRequest) -> HttpResponse:
        # Programs and a page's own scripts have no history, and get their reply at once.
        if request.headers.get("Sec-Fetch-Mode") != "navigate":
            return get_response(request)
        if request.method == "GET" and (kept := _take(request)):
            return kept
        response = get_response(request)
        if request.method == "POST" and _is_auction_page(request, response):
            _put_aside(request, response)
        return response

    return redirecting


def _is_auction_page(request: HttpRequest, response: HttpResponse) -> bool:
    """Pages outside an auction can show a secret once, such as an API token, and that must not be stored."""
    is_page = response.status_code == HTTPStatus.OK and response.get("Content-Type", "").startswith("text/html")
    return is_page and not response.streaming and request.path.startswith("/a/")


def _put_aside(request: HttpRequest, response: HttpResponse) -> None:
    ticket = secrets.token_hex(16)
    cache.set(_key(request, ticket), (response.content, dict(response.headers)), KEPT_SECONDS)
    response.status_code, response.content = HTTPStatus.SEE_OTHER, b""
    response["Location"], response["Content-Length"] = request.get_full_path(), "0"
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(COOKIE, ticket, KEPT_SECONDS, path=request.path, secure=secure, httponly=True, samesite="Lax")


def _take(request: HttpRequest) -> HttpResponse | None:
    if COOKIE not in request.COOKIES:
        return None
    key = _key(request, request.COOKIES[COOKIE])
    kept = cache.get(key)
    if kept is None:
        return None
    cache.delete(key)
    content, headers = kept
    response = HttpResponse(content, headers=headers)
    response.delete_cookie(COOKIE, path=request.path, samesite="Lax")
    return response


def _key(request: HttpRequest, ticket: str) -> str:
    """Only the same session at the same address gets the reply."""
    return "reply:" + digest(f"{ticket} {request.COOKIES.get(settings.SESSION_COOKIE_NAME)} {request.path}")
