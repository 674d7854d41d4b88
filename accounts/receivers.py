"""Keeping sessions, sockets and the second-factor flag in step with what people do to their accounts."""

from typing import Any

from allauth.account.signals import password_changed, password_reset
from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_added
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_delete, post_save
from django.http import HttpRequest

from accounts import private_log, sessions
from accounts.actors import Actor
from accounts.models import Session, User
from backbone import push


def note_origin(*, request: HttpRequest, **_: Any) -> None:
    sessions.note_origin(request)


def log_sign_in(*, request: HttpRequest, user: User, **_: Any) -> None:
    if user.company_id:
        actor = Actor(user, request.META.get("REMOTE_ADDR") or "")
        private_log.write(user.company_id, "sign-in", "Signed in.", actor=actor)


def close_sockets(*, instance: Session, **_: Any) -> None:
    if instance.user_id:
        push.recheck([push.person_group(instance.user_id)])


def end_sessions_of_old_password(*, request: HttpRequest, user: User, **_: Any) -> None:
    sessions.end_others(user, request)


def end_sessions_without_second_factor(*, request: HttpRequest, user: User, **_: Any) -> None:
    """A session opened with the password alone must not gain from the owner's first second factor."""
    if _factors(user.pk).count() == 1:
        sessions.end_others(user, request)


def mirror_second_factor(*, instance: Authenticator, **_: Any) -> None:
    has_one = _factors(instance.user_id).exists()
    if User.objects.filter(pk=instance.user_id).exclude(has_second_factor=has_one).update(has_second_factor=has_one):
        push.recheck([push.person_group(instance.user_id)])


def _factors(user_id: object) -> Any:
    return Authenticator.objects.filter(user_id=user_id).exclude(type=Authenticator.Type.RECOVERY_CODES)


def register() -> None:
    user_logged_in.connect(note_origin)
    user_logged_in.connect(log_sign_in)
    post_delete.connect(close_sockets, sender=Session)
    password_changed.connect(end_sessions_of_old_password)
    password_reset.connect(end_sessions_of_old_password)
    authenticator_added.connect(end_sessions_without_second_factor)
    post_save.connect(mirror_second_factor, sender=Authenticator)
    post_delete.connect(mirror_second_factor, sender=Authenticator)
