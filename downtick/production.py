"""What production refuses to start with."""

import os
from typing import Any
from urllib.parse import urlsplit

SHORTEST_SECRET = 50
FEWEST_CHARACTERS = 12
PLACEHOLDERS = ("insecure", "change", "example", "secret", "password")
LOOPBACK = ("127.0.0.1", "localhost")


def refusals(settings: Any) -> list[str]:
    found = []
    if not (settings.DATABASE_URL and settings.REDIS_URL):
        found.append("Set both DATABASE_URL and REDIS_URL, or neither to run embedded.")
    if not os.environ.get("DOWNTICK_SECRET_KEY", "").strip() or _is_weak(settings.SECRET_KEY):
        found.append(
            f"Set DOWNTICK_SECRET_KEY to {SHORTEST_SECRET} or more random characters, as from `openssl rand -hex 32`."
        )
    if settings.DEBUG:
        found.append("Unset DOWNTICK_DEBUG: its error pages show secrets.")
    if settings.DEMO:
        found.append("Unset DOWNTICK_DEMO: the demo's accounts need no password.")
    if settings.HTTPS and not settings.TRUSTED_PROXIES:
        found.append("Set DOWNTICK_TRUSTED_PROXIES to the address of the proxy that ends TLS.")
    if not settings.HTTPS and urlsplit(settings.SITE_URL).hostname not in LOOPBACK:
        found.append("DOWNTICK_URL must start with https:// unless it is on loopback.")
    return found


def _is_weak(secret: str) -> bool:
    is_placeholder = any(word in secret.lower() for word in PLACEHOLDERS)
    return len(secret) < SHORTEST_SECRET or len(set(secret)) < FEWEST_CHARACTERS or is_placeholder
