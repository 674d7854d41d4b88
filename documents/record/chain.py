"""Hash chains. An entry is one line of canonical JSON that names the hash of the line before it."""

import hashlib
import json
from datetime import UTC, datetime
from typing import Any

AUCTION_CHAIN = "auction"
GENESIS = "0" * 64


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=True, allow_nan=False)


def digest(line: str) -> str:
    return hashlib.sha256(line.encode()).hexdigest()


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
