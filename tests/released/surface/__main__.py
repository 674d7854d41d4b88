"""`python -m tests.released.surface` lists what the release offered and this code does not."""

import os
import sys
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from . import snapshot  # noqa: E402

if sys.argv[1:] == ["--write"]:
    snapshot.write(Path.cwd())
problems = [problem for kind in snapshot.KINDS for problem in snapshot.broken(kind)]
print("\n".join(problems) or "Everything that the release offered is still there.")
sys.exit(bool(problems))
