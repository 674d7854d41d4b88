"""Production's settings with the baseline added, and nothing else changed."""

from downtick.settings import *  # noqa: F403
from downtick.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "benchmarks.baseline"]
ROOT_URLCONF = "benchmarks.baseline.urls"
