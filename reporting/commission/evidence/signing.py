"""The installation's signing key. Its private half stays in one file: never in the database, a page or a log."""

import os
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings

from backbone.errors import DomainError
from documents.record import keys


def key_path() -> Path:
    return Path(os.environ.get("DOWNTICK_SIGNING_KEY_FILE") or settings.DATA_DIR / "signing-key.pem")


def signing_key() -> Ed25519PrivateKey:
    try:
        return keys.load_or_create(key_path())
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        sentence = f"The signing key's file cannot be used. {cause}. Ask whoever runs this installation to restore it."
        raise DomainError(sentence, rule="signing-key") from None


def published_key() -> dict[str, str]:
    public = keys.public_hex(signing_key())
    return {"key": public, "fingerprint": keys.fingerprint(public)}
