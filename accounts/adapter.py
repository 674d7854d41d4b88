"""Where allauth meets Downtick: its mail goes through our jobs, and its throttling is ours."""

from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core import ratelimit
from django.http import HttpRequest, HttpResponse

from accounts import throttling
from accounts.models import User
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
