"""The REST API."""

REST_FRAMEWORK = {
    "DEFAULT_SCHEMA_CLASS": "bidding.api.schema.Schema",
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "bidding.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["bidding.api.strict.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "bidding.api.errors.handle",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Downtick API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Follow an auction and bid in it from a program. Send a token from your account's page as "
        "`Authorization: Bearer TOKEN`. A bid takes two calls, review and confirm, and counts only once confirmed. "
        "Money is a string. Every error has a `rule` and a `sentence`. A WebSocket at "
        "`/api/v1/auctions/ID/stream/`, opened with the same header, says when to read the state again."
    ),
    "OAS_VERSION": "3.1.0",
    "AUTHENTICATION_WHITELIST": [
        "bidding.api.authentication.TokenAuthentication",
        "bidding.api.authentication.SpreadsheetAuthentication",
    ],
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_ADD_EXPLICIT_BLANK_NULL_CHOICE": False,
    "POSTPROCESSING_HOOKS": [],  # Choices stay beside their field, so no two fields compete for one enum's name.
}
