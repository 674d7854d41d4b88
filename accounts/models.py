from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.sessions.base_session import AbstractBaseSession
from django.db import models

from backbone.models import Model

MOST_PEOPLE = 4  # Who may bid.
MOST_VIEWERS = 6


class Access(models.TextChoices):
    """What a person may do for their company."""

    ADMINISTRATOR = "administrator"
    TRADER = "trader"
    VIEWER = "viewer"


class Company(Model):
    # Not unique: refusing a name would tell one supplier that another has registered.
    name = models.CharField(max_length=200)

    def __str__(self) -> str:
        return self.name


class UserManager(BaseUserManager["User"]):
    def create_user(self, *, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.strip().lower(), **fields)
        user.set_password(password)
        user.save()
        return user


class User(Model, AbstractBaseUser):
    """A person works for at most one supplier, or is an official who holds roles in auctions. Never both."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    phone = models.CharField(max_length=40, blank=True)
    company = models.ForeignKey(Company, null=True, blank=True, on_delete=models.PROTECT, related_name="people")
    access = models.CharField(max_length=16, choices=Access, default=Access.ADMINISTRATOR)
    is_official = models.BooleanField(default=False)
    may_create_auctions = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    # Mirrors allauth's authenticators, so that checking it costs a request no query.
    has_second_factor = models.BooleanField(default=False)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(company=None) | models.Q(is_official=False), name="official_or_supplier"
            )
        ]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def may_bid(self) -> bool:
        return self.company_id is not None and self.access != Access.VIEWER

    @property
    def only_views(self) -> bool:
        return self.company_id is not None and self.access == Access.VIEWER

    @property
    def is_administrator(self) -> bool:
        return self.company_id is not None and self.access == Access.ADMINISTRATOR


class LogEntry(Model):
    """A line of a company's private log. No official sees one, and none reaches an auction's record."""

    company = models.ForeignKey(Company, on_delete=models.PROTECT, related_name="log", db_index=False)
    auction_id = models.UUIDField(null=True)  # None for what concerns the whole company.
    at = models.DateTimeField()
    kind = models.CharField(max_length=32)
    actor = models.TextField()
    address = models.CharField(max_length=100, blank=True)
    via = models.CharField(max_length=16)
    sentence = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["company", "at"], name="log_of_a_company")]


class Departure(Model):
    """Somebody has left a company. Forms that it signed may still name them, and must not reach them."""

    company = models.ForeignKey(Company, on_delete=models.PROTECT, related_name="departures")
    email = models.EmailField()


class Invitation(Model):
    """To join a company or, without one, to become an official. It is deleted when used or withdrawn."""

    email = models.EmailField()
    name = models.CharField(max_length=200)
    company = models.ForeignKey(Company, null=True, blank=True, on_delete=models.PROTECT, related_name="invitations")
    access = models.CharField(max_length=16, choices=Access, default=Access.ADMINISTRATOR)
    purpose = models.CharField(max_length=300)  # Completes "You are invited to …".
    token_hash = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()


class Session(AbstractBaseSession):
    """Django's session with its person beside it, so that one person's sessions can be found and ended."""

    user = models.ForeignKey(User, null=True, on_delete=models.CASCADE, related_name="sessions", db_constraint=False)
