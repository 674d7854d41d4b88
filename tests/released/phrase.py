"""The fixtures' keys. Each comes from one public phrase, so none is stored, and none protects anything."""

import hashlib

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

PHRASE = "Downtick's release fixtures, for tests only"


def derived(purpose):
    return hashlib.sha256(f"{PHRASE}: {purpose}".encode()).hexdigest()


def public_key():
    return signing_key().public_key().public_bytes_raw().hex().encode()


def write_signing_key(path):
    pem, pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    path.write_bytes(signing_key().private_bytes(pem, pkcs8, serialization.NoEncryption()))


def signing_key():
    return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(derived("signing")))
