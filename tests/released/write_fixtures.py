"""Writes `fixtures/` with the code of release d3d9b18, through its own services. See README.md."""

import os
import sys
import tempfile
from pathlib import Path

import django
import phrase

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data:
        sys.path.insert(0, str(Path.cwd()))
        os.environ.update(
            DJANGO_SETTINGS_MODULE="downtick.settings", DOWNTICK_DATA=data, DOWNTICK_SECRET_KEY=phrase.derived("secret")
        )
        phrase.write_signing_key(Path(data) / "signing-key.pem")
        django.setup()
        from writing import saving, story

        saving.save(Path(__file__).parent / "fixtures", story.play())
