"""The secret of an installation that was given none."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

FILE = "secret-key"


def stored_secret(folder: Path) -> str:
    path = folder / FILE
    if not path.exists():
        # Creating a hard link is atomic and fails if it exists, so processes that race end up with one secret.
        with tempfile.NamedTemporaryFile("w", dir=folder, prefix=".secret-") as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, path)
    return path.read_text()
