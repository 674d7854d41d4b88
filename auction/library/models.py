from django.db import models

from auction import rulebook
from auction.models import Program
from backbone.models import Model


class Book(Model):
    """One rulebook of a program's library. An auction takes a copy of a version, so no change here reaches it."""

    program = models.ForeignKey(Program, on_delete=models.PROTECT, related_name="books")
    removed_at = models.DateTimeField(null=True, blank=True)


class Version(Model):
    book = models.ForeignKey(Book, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    text = models.TextField()
    note = models.CharField(max_length=200)
    at = models.DateTimeField()
    by = models.CharField(max_length=500)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["book", "number"], name="one_rulebook_version")]

    def __str__(self) -> str:
        return f"{self.rules.title}, version {self.number}"

    @property
    def rules(self) -> rulebook.Rulebook:
        return rulebook.load(self.text)
