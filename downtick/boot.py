"""Starting Django from a command."""

import gc
import os

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from downtick import production


def start_django() -> None:
    spare_the_collector()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "downtick.settings")
    django.setup()


def start_service() -> None:
    """For whatever acts on a real installation. It exits, giving every reason, if the settings are not safe."""
    try:
        start_django()
    except ImproperlyConfigured as error:
        raise SystemExit(f"Downtick will not start. {error}") from None
    if settings.PRODUCTION and (refusals := production.refusals(settings)):
        raise SystemExit("\n- ".join(["Downtick will not start in production like this.", *refusals]))


def spare_the_collector() -> None:
    """By default Python looks for garbage after every 700 new objects, which Django makes in a single query."""
    gc.set_threshold(30_000, 10, 10)
