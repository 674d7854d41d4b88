"""Starting Django from a command."""

import gc
import os

import django


def start_django() -> None:
    spare_the_collector()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "downtick.settings")
    django.setup()


def spare_the_collector() -> None:
    """By default Python looks for garbage after every 700 new objects, which Django makes in a single query."""
    gc.set_threshold(30_000, 10, 10)
