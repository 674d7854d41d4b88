"""Starting Django from a command."""

import os

import django


def start_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "downtick.settings")
    django.setup()
