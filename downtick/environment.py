"""Reading settings from the environment. An empty variable counts as unset, and a mistake is named."""

import ipaddress
import os
import re
from typing import Any, NoReturn
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def switch(name: str) -> bool:
    if text(name, "0") not in ("0", "1"):
        _refuse(name, "1 or 0")
    return text(name) == "1"


def whole(name: str, default: int, least: int = 0) -> int:
    value = text(name, str(default))
    if not re.fullmatch("[0-9]{1,9}", value) or int(value) < least:
        _refuse(name, f"a whole number, {least} or more")
    return int(value)


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def networks(name: str) -> list[str]:
    try:
        found = [ipaddress.ip_network(word) for word in words(name)]
    except ValueError:
        _refuse(name, "addresses or networks, such as 10.0.0.5,10.1.0.0/24")
    if any(network.prefixlen == 0 for network in found):
        _refuse(name, "less than the whole internet, or anyone could choose their recorded address")
    return [str(network) for network in found]


def origin(name: str, default: str) -> str:
    """Written as a browser writes it in the Origin header."""
    value = text(name, default).lower().rstrip("/")
    if not re.fullmatch(r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?", value):
        _refuse(name, "an address with no path, such as https://auction.example.com")
    return value.removesuffix(":443" if value.startswith("https:") else ":80")


def mail_server(name: str) -> dict[str, Any]:
    form = "smtp+tls://USER:PASSWORD@HOST:PORT, smtps://USER:PASSWORD@HOST:PORT or smtp://HOST:PORT"
    try:
        url = urlsplit(text(name))
        port = url.port or MAIL_PORTS[url.scheme]
    except (ValueError, KeyError):
        _refuse(name, form)
    if url.scheme not in MAIL_PORTS or not url.hostname or (url.scheme == "smtp" and url.password):
        _refuse(name, form)
    return {
        "EMAIL_BACKEND": "django.core.mail.backends.smtp.EmailBackend",
        "EMAIL_HOST": url.hostname,
        "EMAIL_PORT": port,
        "EMAIL_HOST_USER": unquote(url.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(url.password or ""),
        "EMAIL_USE_TLS": url.scheme == "smtp+tls",
        "EMAIL_USE_SSL": url.scheme == "smtps",
    }


def _refuse(name: str, expected: str) -> NoReturn:
    raise ImproperlyConfigured(f"{name} must be {expected}.") from None  # Not the value, which may hold a password.
