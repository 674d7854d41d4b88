import os
import subprocess
import sys

from harness.services import ROOT

SECRET = "0f3c9a7e51d2b8460f3c9a7e51d2b8460f3c9a7e51d2b8460f3c9a7e51d2b846"


def clean_environment(**own):
    """Without the test process's own database and settings."""
    ours = ("DOWNTICK_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)} | own


def run_module(*words, **environment):
    command = [sys.executable, "-m", *map(str, words)]
    environment = clean_environment(**{name: str(value) for name, value in environment.items()})
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600)
