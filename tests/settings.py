import atexit
import os
import shutil
import tempfile

os.environ["DOWNTICK_DATA"] = tempfile.mkdtemp(prefix="downtick-test-")
atexit.register(shutil.rmtree, os.environ["DOWNTICK_DATA"], ignore_errors=True)
os.environ.pop("REDIS_URL", None)
# Playwright keeps an event loop running in the test's thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from downtick.settings import *  # noqa: E402, F403
from downtick.settings import CACHES, DATA_DIR, DATABASE_URL, DATABASES  # noqa: E402

PRODUCTION = False  # Even on PostgreSQL.
JOB_SENDER = None  # Tests run jobs when they choose, with `jobs.run_waiting()`.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Tests without a database clear the cache too, and most make officials in passing. tests/accounts puts both back.
CACHES = {**CACHES, "default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
SECOND_FACTOR_FOR_OFFICIALS = False
WHITENOISE_AUTOREFRESH = True  # Or every test client would first index all static files.
if not DATABASE_URL:
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF;"
