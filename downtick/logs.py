"""One JSON object a line, holding nothing that anybody typed or was given in confidence.

A path may hold a link's secret, and an exception's text may hold a bid. So a line has the route's pattern, the
exception's type and frames, and only such values as are known to be safe.
"""

import json
import logging
import re
import traceback
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

OWN_LOGGERS = ("backbone.", "bidding.", "downtick.")
WITHHELD = "[withheld]"
# For libraries that write values into the message itself: quoted text, paths, and anything as long as a token.
MAYBE_SECRET = re.compile(r"""'[^']*'|"[^"]*"|\S*/\S+|[\w:-]{20,}""")
CONNECTION_FAULTS = ("psycopg.OperationalError", "psycopg_pool.PoolTimeout", "redis.exceptions.ConnectionError")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _message(record).strip().partition("\n")[0],
        }
        if request := getattr(record, "request", None):
            line["route"] = getattr(getattr(request, "resolver_match", None), "route", None)
            line["status"] = getattr(record, "status_code", None)
        if record.exc_info and (error := record.exc_info[1]):
            line["error"] = describe(error)
            line["cause"] = describe(error.__cause__) if error.__cause__ else None
            frames = traceback.extract_tb(error.__traceback__)
            line["frames"] = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
        return json.dumps(line)


def describe(error: BaseException) -> str:
    """The exception's type, and its text only where that concerns a connection."""
    name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    if name in CONNECTION_FAULTS:
        return f"{name}: {' '.join(str(error).split())}"
    codes = (getattr(error, attribute, None) for attribute in ("sqlstate", "smtp_code", "errno"))
    code = next(filter(None, codes), None)
    return f"{name} ({code})" if code else name


def _message(record: logging.LogRecord) -> str:
    if record.name == "django.request":
        return "A request failed"  # Django's own message holds the path, which may be secret.
    is_own = record.name.startswith(OWN_LOGGERS)

    def safe(value: object) -> object:
        if isinstance(value, BaseException):
            return describe(value)
        return value if is_own or isinstance(value, int | float | UUID) else WITHHELD

    template = str(record.msg) if isinstance(record.msg, str) else str(safe(record.msg))
    if not is_own:
        template = MAYBE_SECRET.sub(WITHHELD, template)
    if not record.args:
        return template
    try:
        if isinstance(record.args, Mapping):
            return template % {key: safe(value) for key, value in record.args.items()}
        return template % tuple(map(safe, record.args))
    except (TypeError, ValueError, KeyError):
        return template
