from django.db import models

from accounts.models import User
from applications.models.applications import Application
from backbone.files import private_name
from backbone.models import Model


class Filing(Model):
    """One of an application's two forms, with its working draft."""

    class State(models.TextChoices):
        DRAFT = "draft", "Draft"
        SUBMITTED = "submitted", "In review"
        DEFICIENT = "deficient", "Deficient"
        ACCEPTED = "accepted", "Accepted"

    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="filings")
    part = models.PositiveSmallIntegerField()
    state = models.CharField(max_length=16, choices=State, default=State.DRAFT)
    answers = models.JSONField(default=dict)  # {item: {question: answer}}
    saves = models.JSONField(default=dict)  # {item: {"revision", "by"}}, so that no save replaces an unseen one.
    deficiencies = models.JSONField(default=dict)  # {item: the reviewer's remark}
    cure_due_at = models.DateTimeField(null=True, blank=True)  # What binds is `selectors.windows.due_at`.
    found_complete = models.PositiveIntegerField(null=True, blank=True)  # The version that passed the first review.

    class Meta:
        ordering = ["part"]
        constraints = [models.UniqueConstraint(fields=["application", "part"], name="one_filing_a_part")]


class Version(Model):
    """A form as it was signed. The database refuses to change it."""

    filing = models.ForeignKey(Filing, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    answers = models.JSONField()
    # The questions and answers in words, which later changes to products or wording must not alter.
    transcript = models.JSONField()
    price_ranges = models.JSONField(default=dict)  # {product: [minimum, maximum]} that an offer was made against.
    sha256 = models.CharField(max_length=64)
    signed_name = models.CharField(max_length=200)
    signed_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    signed_at = models.DateTimeField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["filing", "number"], name="one_version_a_number")]


class Contact(Model):
    """New people for one item of a signed form. They stand until a later version answers that item differently."""

    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="contacts")
    item = models.CharField(max_length=40)
    answers = models.JSONField()
    replaces = models.JSONField()  # The item's signed answers at the time.
    signed_name = models.CharField(max_length=200)
    signed_at = models.DateTimeField()

    class Meta:
        ordering = ["signed_at"]


class Paper(Model):
    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="papers")
    file = models.FileField(upload_to=private_name)
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)


class Notice(Model):
    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="notices")
    subject = models.CharField(max_length=200)
    body = models.TextField()
    sent_at = models.DateTimeField()
    received_at = models.DateTimeField()  # When the rulebook deems it received.

    class Meta:
        ordering = ["-sent_at"]
