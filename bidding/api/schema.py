"""What OpenAPI must be told beyond what drf-spectacular can see."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse

from bidding.api.errors import ErrorSerializer
from bidding.api.strict import CODE, ByProduct, StrictSerializer, Text

ALWAYS = {
    "400": "The request is malformed.",
    "401": "The token is missing, unknown, expired or revoked.",
    "404": "There is nothing here that you may see.",
}
ON_WRITES = {
    "403": "The token or its person may only read, or a signed-in browser sent no CSRF token.",
    "409": "The state of the auction does not allow this now.",
    "413": "The request is too large.",
    "415": "The request is not JSON.",
    "422": "The input breaks a rule of the auction.",
}


class Schema(AutoSchema):
    """Adds the errors that every operation shares, and says that requests take no other keys."""

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        errors = ALWAYS if self.method == "GET" else ALWAYS | ON_WRITES
        shared = {
            code: self._get_response_for_code(OpenApiResponse(ErrorSerializer, words), code, direction=direction)
            for code, words in errors.items()
        }
        return dict(sorted((shared | super()._get_response_bodies(direction)).items()))

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)
        if isinstance(serializer, StrictSerializer) and direction == "request":
            schema |= {"additionalProperties": False, **getattr(serializer, "schema", {})}
        return schema

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        schema = super()._map_serializer_field(field, direction, bypass_extensions)
        if isinstance(field, ByProduct):
            return {**schema, "propertyNames": {"pattern": f"^{CODE}$"}}
        return {**schema, "pattern": r"^[^\x00]*$"} if isinstance(field, Text) else schema


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "bidding.api.authentication.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class SpreadsheetScheme(OpenApiAuthenticationExtension):
    target_class = "bidding.api.authentication.SpreadsheetAuthentication"
    name = "spreadsheet"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "basic", "description": "Any user name, and a token that only reads."}
