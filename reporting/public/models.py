from django.db import models

from accounts.models import Company
from auction.models import Auction
from backbone.files import private_name
from backbone.models import Model


class Posting(Model):
    """Something on one auction's site. A withdrawn one is kept, and shown to nobody."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="+")
    published_at = models.DateTimeField(null=True)
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class CalendarEntry(Posting):
    title = models.CharField(max_length=200)
    day = models.DateField()
    at = models.DateTimeField(null=True)  # None for a whole day.
    details = models.TextField(blank=True)


class Announcement(Posting):
    title = models.CharField(max_length=200)
    body = models.TextField()


class Document(Posting):
    """One version of a document. Versions share a title."""

    title = models.CharField(max_length=200)
    version = models.PositiveIntegerField()
    note = models.TextField(blank=True)
    file = models.FileField(upload_to=private_name)
    filename = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "title", "version"], name="one_file_a_version")]


class Inquiry(Model):
    """A question as it was asked, which only the manager reads. Public pages never load one."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="+")
    text = models.TextField()
    email = models.EmailField(blank=True)
    company = models.ForeignKey(Company, null=True, on_delete=models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    settled_at = models.DateTimeField(null=True)  # Answered or set aside.


class Answer(Posting):
    """A question in the manager's wording, with its answer. Nothing links it to the inquiry behind it."""

    number = models.PositiveIntegerField()
    question = models.TextField()
    answer = models.TextField()
    revised_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "number"], name="one_answer_a_number")]

    @property
    def title(self) -> str:
        return f"Question {self.number}"


class Dataset(Posting):
    """A table in the data room, a draft until it is published. The upload itself is not kept: a workbook may hold
    sheets and comments that were never meant for the public."""

    class Kind(models.TextChoices):
        AUCTION_LOAD = "auction-load", "Hourly load that the tranches divide"
        OTHER_LOAD = "other-load", "Other hourly load, such as one class of customer"
        TABLE = "table", "Any other table"

    title = models.CharField(max_length=200)
    kind = models.CharField(max_length=16, choices=Kind)
    description = models.TextField(blank=True)
    uploaded_at = models.DateTimeField()
    notes = models.JSONField(default=list)  # What the reader left out, for the manager.
    summary = models.JSONField()  # All that its page needs, so that no visit reads the rows.
    rows = models.FileField(upload_to=private_name)
    csv = models.FileField(upload_to=private_name)
    workbook = models.FileField(upload_to=private_name, blank=True)  # A job writes it.

    @property
    def is_load(self) -> bool:
        return self.kind != self.Kind.TABLE


class Subscription(Model):
    """Its random id is the secret in the links that confirm and end it. Ending it deletes the address."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="+")
    email = models.EmailField()
    requested_at = models.DateTimeField()
    confirmed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "email"], name="one_subscription_an_address")]


class Attempt(Model):
    """One use of an open form, kept for a day to count against a limit. The key is a keyed hash."""

    key = models.UUIDField(db_index=True)
    at = models.DateTimeField(db_index=True)
