import json
from typing import Any

from django.conf import settings
from django.db import models

from auction.models import Auction
from backbone.files import private_name
from backbone.models import Model


class Upload(Model):
    """Nothing here counts yet, and it is deleted after a day. Only its owner, a company or an office, sees it."""

    class State(models.TextChoices):
        READING = "reading"
        READ = "read"
        REFUSED = "refused"
        ACCEPTED = "accepted"

    auction = models.ForeignKey(Auction, on_delete=models.CASCADE, related_name="+")
    owner = models.CharField(max_length=255)
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="+")
    uploaded_at = models.DateTimeField(db_index=True)
    page = models.CharField(max_length=255)  # The path that it was sent to.
    kind = models.CharField(max_length=16)
    filename = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    file = models.FileField(upload_to=private_name, blank=True)
    details = models.JSONField(default=dict)  # The rest of the form that brought it.
    options = models.JSONField(default=dict)
    choices = models.JSONField(default=dict)
    header = models.CharField(max_length=64, blank=True)  # A digest of its titles.
    is_remembered = models.BooleanField(default=False)
    number = models.PositiveIntegerField(default=1)  # Of the reading. A slower, earlier one is thrown away.
    state = models.CharField(max_length=8, choices=State, default=State.READING)
    percent = models.PositiveSmallIntegerField(default=0)
    outcome = models.JSONField(default=dict)
    result = models.FileField(upload_to=private_name, blank=True)

    @property
    def url(self) -> str:
        return f"{self.page}?upload={self.id}"

    @property
    def summary(self) -> dict[str, Any]:
        return self.outcome["summary"]

    @property
    def for_the_record(self) -> dict[str, Any]:
        return {"file": self.filename, "sha256": self.sha256, "choices": self.outcome.get("used", {})}

    def payload(self) -> dict[str, Any]:
        with self.result.open("rb") as stored:
            return json.load(stored)


class RememberedChoices(Model):
    """What an owner chose for the last accepted file with this header."""

    owner = models.CharField(max_length=255)
    kind = models.CharField(max_length=16)
    header = models.CharField(max_length=64)
    choices = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["owner", "kind", "header"], name="one_memory_a_header")]
