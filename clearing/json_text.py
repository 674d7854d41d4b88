"""Reading JSON without losing a repeated key, of which Python alone would keep the last value and say nothing."""

import json
from collections import Counter
from collections.abc import Callable
from typing import Any

JsonObject = dict[str, Any]


def loads(content: bytes, on_repeat: Callable[[str, JsonObject], JsonObject], **options: Any) -> Any:
    """`json.loads`. `on_repeat` gets the repeated key and its object, and raises or returns a stand-in for that."""

    def read_object(pairs: list[tuple[str, Any]]) -> JsonObject:
        members = dict(pairs)
        if len(members) == len(pairs):
            return members
        return on_repeat(Counter(key for key, _ in pairs).most_common(1)[0][0], members)

    return json.loads(content, object_pairs_hook=read_object, **options)
