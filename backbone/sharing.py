"""Results that every page of a room needs at the same moment."""

import threading
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Generic, TypeVar

Result = TypeVar("Result")
KEPT = 32


class made_once(Generic[Result]):
    """A cache in which threads that ask together wait for the first, where `lru_cache` would let each do the work."""

    def __init__(self, make: Callable[..., Result]) -> None:
        self._make, self._lock = lru_cache(KEPT)(make), threading.Lock()
        self.cache_clear = self._make.cache_clear

    def __call__(self, *arguments: Hashable) -> Result:
        with self._lock:
            return self._make(*arguments)
