"""The allauth adapter: it sends mail through our jobs, and uses our own limits on sign-in attempts."""

import time
from typing import Any
from urllib.parse import urlsplit

from allauth.account import app_settings
from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.authentication import get_authentication_records
from allauth.account.models import EmailAddress
from allauth.core import ratelimit
from django.db import transaction
from django.http import HttpRequest, HttpResponse

from accounts import signing_up, throttling
from accounts.models import User
from accounts.services import invitations
from backbone import mail

RESET_MAILS = ("account/email/password_reset_key", "account/email/unknown_account")


class Adapter(DefaultAccountAdapter):
    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        # A flood of resets is dropped, not refused: the owner already has a link that works.
        if template_prefix in RESET_MAILS and not ratelimit.consume(
            self.request, action="reset_password_mail", key=email.lower()
        ):
            return
        # Links name the configured site, whatever host the request claimed.
        links = {name: mail.link(urlsplit(url).path) for name, url in context.items() if name.endswith("_url")}
        message = self.render_mail(template_prefix, email, {"email": email, **context, **links})
        mail.send(to=[email], subject=message.subject, body=message.body)

    def send_account_already_exists_mail(self, email: str) -> None:
        if unconfirmed := EmailAddress.objects.filter(email__iexact=email, verified=False).first():
            unconfirmed.send_confirmation(self.request, signup=True)
        else:
            super().send_account_already_exists_mail(email)

    def pre_login(self, request: HttpRequest, user: User, **options: Any) -> HttpResponse | None:
        if invitations.holder(user.email) is None:
            signing_up.remember(request, user)
        response: HttpResponse | None = super().pre_login(request, user, **options)
        return response

    @transaction.atomic
    def confirm_email(self, request: HttpRequest, email_address: EmailAddress) -> bool:
        if invitations.holder(email_address.user.email) is None:
            signing_up.settle_password(request, email_address.user)
        return bool(super().confirm_email(request, email_address))

    def get_email_verification_redirect_url(self, email_address: EmailAddress) -> str:
        if not email_address.user.has_usable_password():
            return signing_up.password_path(email_address.user)
        return str(super().get_email_verification_redirect_url(email_address))

    def is_reauthentication_required(self, *, app: str, **options: Any) -> bool:
        """A password that was typed a moment ago, to sign in, is not asked for again."""
        since = time.time() - app_settings.REAUTHENTICATION_TIMEOUT
        records = get_authentication_records(self.request, self.request.user)
        just_typed = any(each["method"] == "password" and each["at"] > since for each in records)
        return not just_typed and bool(super().is_reauthentication_required(app=app, **options))

    def pre_authenticate(self, request: HttpRequest, **credentials: Any) -> None:
        known = throttling.known_browser(request, credentials.get("email", ""))
        if not known and not ratelimit.consume(request, action="login_from_new_browser"):
            raise self.validation_error("too_many_login_attempts")
        super().pre_authenticate(request, **credentials)

    def post_login(self, request: HttpRequest, user: User, **options: Any) -> HttpResponse:
        response: HttpResponse = super().post_login(request, user, **options)
        throttling.remember_browser(response, user.email)
        return response

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        return throttling.failure_key(request, credentials.get("email", ""))
