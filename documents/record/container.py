"""The zip file of a record or an extract: a few flat files under a signed manifest. It is only read in memory."""

import hashlib
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from documents.record import keys
from documents.record.chain import canonical
from documents.record.problems import Json, RecordError, parse, reading, require

VERSION = 1
RECORD, EXTRACT = "downtick-record", "downtick-extract"
MANIFEST, SIGNATURE = "manifest.json", "manifest.sig"
ENTRIES, RULEBOOK, SEED = "entries.jsonl", "rulebook.toml", "seed.json"

MAX_ZIP_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_MANIFEST_BYTES = 100_000
MAX_FILES = 250

_NAME = re.compile(r"[a-z][A-Za-z0-9_-]{0,79}\.[a-z]{3,5}")
# What Windows and macOS add when they pack a folder.
_LITTER = re.compile(r"|\._.*|\.DS_Store|Thumbs\.db|desktop\.ini")
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, OverflowError, RuntimeError)


def file_of(kind: str, product: str, *, several: bool) -> str:
    """The name of a `scenario` or a `result`. Only a capacity auction of several years has more than one."""
    return f"{kind}-{product}.json" if several else f"{kind}.json"


def json_file(value: Any) -> bytes:
    return f"{canonical(value)}\n".encode()


def pack(facts: Json, files: Mapping[str, bytes], key: Ed25519PrivateKey) -> bytes:
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    manifest = json_file({**facts, "version": VERSION, "key": keys.public_hex(key), "files": hashes})
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {MANIFEST: manifest, SIGNATURE: key.sign(manifest), **files}.items():
            archive.writestr(name, content)
    return packed.getvalue()


def unpack(content: bytes) -> tuple[Json, dict[str, bytes]]:
    """The manifest and the files that it lists, once its signature and their hashes are seen to hold."""
    require(content, "the file is empty")
    require(len(content) <= MAX_ZIP_BYTES, f"the file is larger than the limit of {MAX_ZIP_BYTES // 10**6} MB")
    # Counted before zipfile reads the directory, which for a million names would take it many seconds.
    require(content.count(b"PK\x01\x02") <= MAX_FILES, f"the zip holds more than the limit of {MAX_FILES} files")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = _checked_members(archive)
            manifest = _manifest(archive, members)
            with reading(MANIFEST):
                listed = dict(manifest["files"].items())
            require_files(members.keys() - {MANIFEST, SIGNATURE}, set(listed), "the manifest")
            files = {name: _read(archive, members[name]) for name in listed}
    except _DAMAGE:
        damaged = content.startswith(b"PK")
        raise RecordError("the zip is damaged or cut short" if damaged else "this is not a zip file") from None
    for name, file in files.items():
        require(hashlib.sha256(file).hexdigest() == listed[name], f"{name} does not match its hash in the manifest")
    return manifest, files


def require_files(found: set[str], expected: set[str], authority: str) -> None:
    if missing := expected - found:
        raise RecordError(f"{min(missing)} is missing, and {authority} calls for it")
    if extra := found - expected:
        raise RecordError(f"the zip holds {min(extra)}, and {authority} does not call for it")


def require_version(document: Json, what: str) -> None:
    version = document.get("version")
    known = type(version) is int and version == VERSION
    require(known, f"{what} is in version {version!r} of the format, and this verifier reads version {VERSION}")


def _checked_members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By name within the one folder that a zip packed again may have. The signature covers the files, not the zip."""
    members: dict[str, zipfile.ZipInfo] = {}
    paths = [(each, each.orig_filename.replace("\\", "/").rpartition("/")) for each in archive.infolist()]
    homes = [folder for _, (folder, _, name) in paths if name == MANIFEST]
    require(homes, f"the zip has no {MANIFEST}, so it is not a record or an extract")
    for member, (folder, _, name) in paths:
        if _LITTER.fullmatch(name):
            continue
        require(folder == homes[0], f"the zip holds {member.orig_filename[:80]!r} in a folder apart from {MANIFEST}")
        require(_NAME.fullmatch(name), f"the zip holds {name[:80]!r}, which is not the name of a record's file")
        require(name not in members, f"the zip holds {name} twice")
        require(not member.flag_bits & 1, f"{name} is encrypted")
        # The other methods cannot be stopped part of the way through a bomb.
        plain = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        require(plain, f"{name} is neither stored nor deflated")
        members[name] = member
    size = sum(member.file_size for member in archive.infolist())
    require(size <= MAX_UNPACKED_BYTES, f"the zip unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
    return members


def _manifest(archive: zipfile.ZipFile, members: Mapping[str, zipfile.ZipInfo]) -> Json:
    for name in (MANIFEST, SIGNATURE):
        require(name in members, f"the zip has no {name}, so it is not a record or an extract")
        small = members[name].file_size <= MAX_MANIFEST_BYTES
        require(small, f"{name} is larger than the limit of {MAX_MANIFEST_BYTES // 1000} kB")
    signed = _read(archive, members[MANIFEST])
    manifest = parse(signed, MANIFEST)
    require(manifest.get("type") in (RECORD, EXTRACT), f"{MANIFEST} is not that of a record or an extract")
    require_version(manifest, MANIFEST)
    keys.require_signed(manifest.get("key"), _read(archive, members[SIGNATURE]), signed, MANIFEST)
    return manifest


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size)  # A bare read() would inflate past a false size.
