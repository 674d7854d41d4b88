"""`downtick verifier`: write the page that checks a record in a browser. It needs no database, settings or network."""

import argparse
import hashlib
import sys
from pathlib import Path

from documents.verifier.page import verifier_page


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.html", help="where to write the page")


def run(args: argparse.Namespace) -> int:
    path, page = args.file, verifier_page()
    # `downtick verifier record.zip` is an easy slip for `downtick verify record.zip`, and must not destroy the record.
    if path.suffix.lower() not in (".html", ".htm"):
        return _refuse(f"{path} does not end in .html. This writes a page; `downtick verify` checks a record")
    try:
        path.write_bytes(page)
    except OSError as error:
        return _refuse(f"cannot write {path}: {error.strerror}")
    print(f"Wrote {path}. Open it in a browser, and drop a record on it.\nSHA-256: {hashlib.sha256(page).hexdigest()}")
    return 0


def _refuse(sentence: str) -> int:
    print(f"downtick verifier: {sentence}", file=sys.stderr)
    return 1
