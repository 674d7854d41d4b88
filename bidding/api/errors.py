"""Every error of the API has one shape: {"rule", "sentence", "field", "product"}."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from backbone.errors import DomainError

NOT_FOUND = "There is nothing at this address that you may see."
RULES = {
    400: "malformed",
    401: "authentication",
    403: "forbidden",
    404: "not-found",
    405: "method",
    406: "media-type",
    413: "too-large",
    415: "media-type",
}


class ErrorSerializer(serializers.Serializer):
    rule = serializers.CharField(help_text="The name of the broken rule. Programs should go by this.")
    sentence = serializers.CharField(help_text="What is wrong, with the numbers, for a person to read.")
    field = serializers.CharField(allow_null=True, help_text="Where in the request, such as `bid.tranches.17-month`.")
    product = serializers.CharField(allow_null=True, help_text="The product that a broken clearing rule concerns.")


def body(rule: str, sentence: str, field: str | None = None, product: str | None = None) -> dict[str, str | None]:
    return {"rule": rule, "sentence": sentence, "field": field, "product": product}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """A refusal that points at the input is a 422, and one that the auction's state causes is a 409."""
    if isinstance(error, DomainError):
        of_input = error.field is not None or hasattr(error, "product")
        told = body(error.rule, error.sentence, error.field, getattr(error, "product", None))
        return Response(told, status=422 if of_input else 409)
    if isinstance(error, Http404):
        error = exceptions.NotFound(NOT_FOUND)
    if not isinstance(error, exceptions.APIException):
        return None
    path, sentence = _first(error.detail)
    headers = {"WWW-Authenticate": getattr(error, "auth_header", "Bearer")} if error.status_code == 401 else None
    told = body(RULES.get(error.status_code, "refused"), sentence, ".".join(path) or None)
    return Response(told, status=error.status_code, headers=headers)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The site's 404 handler, so that a mistyped address under /api/ also gets JSON."""
    if request.path.startswith("/api/"):
        return JsonResponse(body(RULES[404], NOT_FOUND), status=404)
    return page_not_found(request, exception)


def _first(detail: Any) -> tuple[list[str], str]:
    """The first of DRF's nested messages, and the path to it."""
    if isinstance(detail, str):
        return [], str(detail)
    key, inner = next(pair for pair in (detail.items() if isinstance(detail, dict) else enumerate(detail)) if pair[1])
    path, sentence = _first(inner)
    is_a_place = key != "non_field_errors" and not (isinstance(detail, list) and isinstance(inner, str))
    return [str(key), *path] if is_a_place else path, sentence
