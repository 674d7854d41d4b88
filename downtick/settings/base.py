"""Apps, storage and the services that Downtick runs on."""

import warnings
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from downtick import environment
from downtick.secret import stored_secret

PACKAGE_DIR = Path(__file__).resolve().parent.parent
# A wheel carries the templates, static files and manual inside this package; a checkout has them beside it.
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
MANUAL_DIR = ASSET_DIR / "docs"
DATA_DIR = Path(environment.text("DOWNTICK_DATA", "data")).resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

DATABASE_URL = environment.text("DATABASE_URL")
REDIS_URL = environment.text("REDIS_URL")
EMBEDDED = not REDIS_URL
PRODUCTION = bool(DATABASE_URL or REDIS_URL)  # See downtick/production.py for what it then refuses.
DEMO = environment.switch("DOWNTICK_DEMO")
DEBUG = environment.switch("DOWNTICK_DEBUG")
SECRET_KEY = environment.text("DOWNTICK_SECRET_KEY") or stored_secret(DATA_DIR)

SITE_URL = environment.origin("DOWNTICK_URL", "http://127.0.0.1:8000")
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost", *environment.words("DOWNTICK_INTERNAL_HOSTS")]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_FAILURE_VIEW = "backbone.stale_forms.refuse"
TRUSTED_PROXIES = environment.networks("DOWNTICK_TRUSTED_PROXIES")
HTTPS = SITE_URL.startswith("https:")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SECURE_HSTS_SECONDS = 365 * 86_400 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_REDIRECT_EXEMPT = [r"^(health|ready|metrics)/$"]  # These are asked from behind the proxy.
REQUESTS_A_SECOND = environment.whole("DOWNTICK_REQUESTS_A_SECOND", 30)
METRICS_TOKEN = environment.text("DOWNTICK_METRICS_TOKEN")

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "backbone",
    "accounts",
    "auction",
    "auction.uploads",
    "auction.library",
    "applications",
    "bidding",
    "bidding.portal",
    "bidding.api",
    "bidding.authority",
    "bidding.console",
    "bidding.capacity",
    "bidding.rfp",
    "bidding.rehearsal",
    "bidding.proxy",
    "bidding.simulation",
    "contracts",
    "reporting.commission",
    "reporting.public",
    "downtick.operations",
    "downtick",
]

MIDDLEWARE = [
    "downtick.operations.metrics.timing_requests",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "backbone.going_back.middleware",
    "backbone.duplicate_forms.middleware",
    "accounts.sessions.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.sessions.checked_in_one_query",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "backbone.middleware.fresh_pages",
    "accounts.second_factor.middleware",
]

ROOT_URLCONF = "downtick.urls"
FORM_RENDERER = "backbone.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "auction.templatetags.live",
                "backbone.templatetags.formats",
                "backbone.templatetags.form_tokens",
                "django.templatetags.static",
                "downtick.manual.templatetags.manual",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "auction.navigation.context",
                "bidding.authority.selectors.context",
            ],
        },
    }
]

POOL_SIZE = environment.whole("DOWNTICK_POOL_SIZE", 30, least=4)
DATABASES: dict[str, Any]
if DATABASE_URL:
    DATABASES = {"default": dj_database_url.parse(DATABASE_URL, engine="backbone.postgres")}
    _given = DATABASES["default"].get("OPTIONS", {})
    _server_side = {
        "tcp_keepalives_idle": 5,
        "tcp_keepalives_interval": 2,
        "tcp_keepalives_count": 3,
        "tcp_user_timeout": 11_000,  # Keepalives stop while a reply is in flight.
        "lock_timeout": 5_000,
        "idle_in_transaction_session_timeout": 60_000,
    }
    DATABASES["default"]["OPTIONS"] = {
        # Both ends notice a dead machine within about ten seconds, and PostgreSQL then frees its locks.
        "connect_timeout": 5,
        "keepalives_idle": 5,
        "keepalives_interval": 2,
        "keepalives_count": 3,
        "tcp_user_timeout": 11_000,
        "prepare_threshold": 2,  # For `planned_cursor` alone.
        **_given,
        "options": "".join(f"-c {name}={value} " for name, value in _server_side.items()) + _given.get("options", ""),
        "pool": {
            "min_size": 2,
            "max_size": POOL_SIZE,
            "timeout": 45,
            # Try every second. Left alone, the pool doubles its wait, and so lengthens an outage by as much again.
            "reconnect_timeout": 1,
            "reconnect_failed": lambda pool: pool.check(),
        },
    }
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "downtick.sqlite3",
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CHANNEL_LAYERS: dict[str, Any]
if EMBEDDED:
    JOB_SENDER = "backbone.jobs.send_to_thread"
    CHANNEL_LAYERS = {"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}}
else:
    JOB_SENDER = "downtick.celery.send"
    # Publish/subscribe keeps nothing in Redis, so an emptied Redis loses no group.
    _redis = {"address": REDIS_URL, "socket_timeout": 5, "socket_connect_timeout": 2, "max_connections": 2000}
    CHANNEL_LAYERS = {
        "default": {"BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer", "CONFIG": {"hosts": [_redis]}}
    }

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

DEFAULT_FROM_EMAIL = environment.text("DOWNTICK_MAIL_FROM", "Downtick <downtick@localhost>")
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 10
if environment.text("DOWNTICK_SMTP_URL"):
    globals().update(environment.mail_server("DOWNTICK_SMTP_URL"))

USE_I18N = False
USE_TZ = True
TIME_ZONE = "America/New_York"

MEDIA_ROOT = DATA_DIR / "uploads"  # Never served as such: views hand out single files to those entitled.
STORAGES = {
    "default": {"BACKEND": "backbone.files.WholeFileStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static", ("manual", MANUAL_DIR)]
WHITENOISE_USE_FINDERS = True
# WhiteNoise reads its small files synchronously, which Django remarks on under ASGI.
warnings.filterwarnings("ignore", message="StreamingHttpResponse must consume synchronous iterators")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "downtick.logs.JsonFormatter"}, "plain": {}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain" if DEBUG or DEMO else "json"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "downtick": {"level": "INFO"}},
}
