"""Ed25519 keys. A public key travels as 64 hex digits, or as a PEM file."""

import hashlib
import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from documents.record.problems import RecordError, require

PEM = serialization.Encoding.PEM


def public_hex(key: Ed25519PrivateKey) -> str:
    return key.public_key().public_bytes_raw().hex()


def public_pem(key: Ed25519PrivateKey) -> bytes:
    return key.public_key().public_bytes(PEM, serialization.PublicFormat.SubjectPublicKeyInfo)


def fingerprint(public: str) -> str:
    return hashlib.sha256(bytes.fromhex(public)).hexdigest()


def require_signed(public: object, signature: bytes, message: bytes, what: str) -> None:
    require(isinstance(public, str) and re.fullmatch("[0-9a-f]{64}", public), f"{what} names no Ed25519 key")
    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(str(public))).verify(signature, message)
    except InvalidSignature:
        raise RecordError(f"{what} does not match its signature") from None


def pinned_fingerprints(content: bytes) -> set[str]:
    """What a key file vouches for. It holds a PEM key, or 64 hex digits, which may be a key or a fingerprint."""
    is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = content.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    digits = re.sub(r"[\s:]", "", text).lower()
    if len(quoted := re.findall(r"\b[0-9a-f]{64}\b", text.lower(), re.ASCII)) == 1:  # Copied with its sentence.
        digits = quoted[0]
    if re.fullmatch("[0-9a-f]{64}", digits):
        return {digits, fingerprint(digits)}
    with suppress(ValueError, UnsupportedAlgorithm):
        key = serialization.load_pem_public_key(text.encode())
        if isinstance(key, Ed25519PublicKey):
            return {fingerprint(key.public_bytes_raw().hex())}
    raise RecordError("the key file holds neither an Ed25519 public key nor a fingerprint")


def load_or_create(path: Path) -> Ed25519PrivateKey:
    """Raises OSError, or ValueError if the file holds something else. Such a file is never replaced."""
    if not path.exists():
        _create(path)
    with suppress(ValueError, TypeError, UnsupportedAlgorithm):
        key = serialization.load_pem_private_key(path.read_bytes(), password=None)
        if isinstance(key, Ed25519PrivateKey):
            return key
    raise ValueError("It holds no unencrypted Ed25519 private key")


def _create(path: Path) -> None:
    """A link appears whole or not at all, and only the first one is made, so processes that race share one key."""
    key = Ed25519PrivateKey.generate()
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".signing-") as draft:  # Its mode is 0600.
        draft.write(key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
        draft.flush()
        os.fsync(draft.fileno())
        with suppress(FileExistsError):
            os.link(draft.name, path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
