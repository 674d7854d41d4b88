"""`downtick verify`: check a record or an extract. It needs no database, settings or network."""

import argparse
import sys
from pathlib import Path
from typing import TextIO

from clearing.report import printable
from documents.record.container import MAX_ZIP_BYTES
from documents.record.problems import RecordError
from documents.record.receipts import MAX_RECEIPT_BYTES
from documents.record.verifier import verify

MAX_KEY_BYTES = 10_000
LONGEST_LINE = 600


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", type=Path, metavar="RECORD", help="record.zip, or a bidder's extract")
    parser.add_argument("--receipt", type=Path, metavar="FILE", help="a signed receipt that the record must contain")
    parser.add_argument("--key", type=Path, metavar="FILE", help="the public key that must have signed it")


def run(args: argparse.Namespace) -> int:
    try:
        if args.record.is_dir():  # Some browsers unpack a zip as they download it.
            raise RecordError(f"{args.record} is a folder: give the zip file itself, or zip the folder again")
        verdict = verify(
            _read(args.record, MAX_ZIP_BYTES),
            receipt=_read(args.receipt, MAX_RECEIPT_BYTES) if args.receipt else None,
            key=_read(args.key, MAX_KEY_BYTES) if args.key else None,
        )
    except (RecordError, MemoryError) as error:
        _print_safely(
            f"downtick verify: not verified: {str(error) or 'this machine has too little memory'}", sys.stderr
        )
        return 1
    trust = "It is the key that you gave." if args.key else "Compare it with the one published before bidding began."
    lines = [
        f"Verified: the {verdict.subject}.",
        *(f"  {finding}" for finding in verdict.findings),
        verdict.warning,
        verdict.caveat,
        verdict.receipt,
        f"Key fingerprint: {verdict.fingerprint}",
        trust,
    ]
    for line in filter(None, lines):
        _print_safely(line, sys.stdout)
    return 0


def _read(path: Path, limit: int) -> bytes:
    """One byte past the limit is enough to refuse a file by."""
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise RecordError(f"cannot read {path}: {error.strerror}") from None


def _print_safely(line: str, stream: TextIO) -> None:
    """Names come from the file: they must not steer the terminal, flood it, or trip over its encoding."""
    text = printable(line if len(line) <= LONGEST_LINE else f"{line[:LONGEST_LINE]}...")
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream)
