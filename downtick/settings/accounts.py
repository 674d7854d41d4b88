"""Sign-in and sessions."""

import os

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "auction:home"
SESSION_ENGINE = "accounts.sessions"
SESSION_COOKIE_AGE = 12 * 3600

ACCOUNT_ADAPTER = "accounts.adapter.Adapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_SIGNUP_FORM_CLASS = "accounts.forms.SignupForm"
ACCOUNT_FORMS = {"signup": "accounts.signing_up.RememberingSignupForm"}
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Downtick] "
ACCOUNT_MAX_EMAIL_ADDRESSES = 1  # The record names people by their address, so it does not change.
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_REAUTHENTICATION_METHODS = ["password", "mfa"]

# No limit here can be used up by a stranger on somebody else's behalf. See accounts/throttling.py.
ACCOUNT_RATE_LIMITS = {
    "login": None,
    "login_from_new_browser": "30/m/ip",
    "login_failed": "5/5m/key",
    "reset_password": "20/m/ip",
    "reset_password_mail": "2/m/key",
    "invite": "20/h/user",
}

MFA_SUPPORTED_TYPES = ["totp", "webauthn", "recovery_codes"]
MFA_PASSKEY_LOGIN_ENABLED = True
MFA_TOTP_ISSUER = "Downtick"
MFA_TOTP_TOLERANCE = 1
SECOND_FACTOR_FOR_OFFICIALS = True
SECOND_FACTOR_FOR_BIDDERS = os.environ.get("DOWNTICK_BIDDERS_SECOND_FACTOR") == "1"

CACHES = {
    # allauth counts attempts and spent codes here. In the database, all web processes share them, Redis or no Redis.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "downtick_cache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    },
    "local": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},  # For hot paths: it costs no query.
}
