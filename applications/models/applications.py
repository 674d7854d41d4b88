from datetime import datetime

from django.db import models

from accounts.models import Company
from auction.models import Auction
from backbone.models import Model


class Calendar(Model):
    """An auction takes applications once it has one. A form with no due time may come until bidding ends."""

    auction = models.OneToOneField(Auction, on_delete=models.PROTECT, related_name="application_calendar")
    part1_opens_at = models.DateTimeField()
    part1_due_at = models.DateTimeField(null=True, blank=True)
    part2_opens_at = models.DateTimeField()
    part2_due_at = models.DateTimeField(null=True, blank=True)
    split = models.CharField(max_length=16, blank=True)  # Which of split ratings counts, as the manager confirmed.
    offers_revisable = models.BooleanField(default=False)  # Even accepted ones, until Part 2 is due.
    security_due_at = models.DateTimeField(null=True, blank=True)  # Only where it is not part of a form.

    def opens_at(self, part: int) -> datetime:
        return self.part1_opens_at if part == 1 else self.part2_opens_at

    def due_at(self, part: int) -> datetime | None:
        return self.part1_due_at if part == 1 else self.part2_due_at


class Group(Model):
    """The manager's ruling on applicants that are tied to each other."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="association_groups")
    affiliated = models.BooleanField(default=False)
    joint_cap = models.BooleanField(default=False)
    security_per_tranche = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)
    reason = models.TextField()

    @property
    def is_independent(self) -> bool:
        return not (self.affiliated or self.joint_cap or self.security_per_tranche is not None)

    @property
    def finding(self) -> str:
        return "Independent" if self.is_independent else "Affiliates" if self.affiliated else "Associated"


class Application(Model):
    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="applications")
    company = models.ForeignKey(Company, on_delete=models.PROTECT, related_name="applications")
    started_at = models.DateTimeField()
    carried_from = models.ForeignKey("self", null=True, blank=True, on_delete=models.PROTECT, related_name="+")
    fee_paid = models.DecimalField(max_digits=15, decimal_places=2, default=0)
    qualified_at = models.DateTimeField(null=True, blank=True)
    registered_at = models.DateTimeField(null=True, blank=True)  # It got its seat through this application.
    rejected_at = models.DateTimeField(null=True, blank=True)
    withdrawn_at = models.DateTimeField(null=True, blank=True)
    replace_security_by = models.DateTimeField(null=True, blank=True)  # Given when its security stops counting.

    assessed_at = models.DateTimeField(null=True, blank=True)
    internal_rating = models.PositiveSmallIntegerField(null=True, blank=True)
    needs_guaranty = models.BooleanField(default=False)
    needs_reference = models.BooleanField(default=False)
    assessment = models.TextField(blank=True)

    group = models.ForeignKey(Group, null=True, blank=True, on_delete=models.SET_NULL, related_name="members")
    share = models.PositiveIntegerField(null=True, blank=True)  # Of the group's joint cap.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "company"], name="one_application_a_company")]

    def __str__(self) -> str:
        return self.company.name

    @property
    def has_ended(self) -> bool:
        return bool(self.rejected_at or self.withdrawn_at)


class Roster(Model):
    """A list of the qualified (part 1) or registered (part 2) bidders, as it was sent."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="rosters")
    part = models.PositiveSmallIntegerField()
    companies = models.ManyToManyField(Company, related_name="+")
    total_eligibility = models.PositiveIntegerField(null=True, blank=True)
    sent_at = models.DateTimeField()

    class Meta:
        ordering = ["sent_at"]
