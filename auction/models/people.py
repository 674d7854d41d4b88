from django.db import models

from accounts.models import Company, Invitation, User
from auction.models.auctions import Auction
from backbone.models import Model


class Role(models.TextChoices):
    MANAGER = "manager", "Auction manager"
    COMMISSION = "commission", "Commission"
    MONITOR = "monitor", "Market monitor"
    UTILITY = "utility", "Utility"
    BIDDER = "bidder", "Bidder"  # Works for a company that has a seat.
    APPLICANT = "applicant", "Applicant"  # Works for a company that has none in a published auction.


class Appointment(Model):
    """An official's role in one auction."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="appointments")
    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="appointments")
    role = models.CharField(max_length=16, choices=Role)
    may_decide = models.BooleanField(default=False)
    undertaking_signed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", "user"], name="one_role_an_auction")]


class Nomination(Model):
    """A role that becomes an appointment when its invitation is accepted."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="nominations")
    invitation = models.OneToOneField(Invitation, on_delete=models.CASCADE, related_name="+")
    role = models.CharField(max_length=16, choices=Role)
    may_decide = models.BooleanField(default=False)


class Seat(Model):
    """A company's place in one auction."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="seats")
    company = models.ForeignKey(Company, on_delete=models.PROTECT, related_name="seats")
    code = models.CharField(max_length=40)  # Its id in the lottery and the scenario; random, like every id.
    initial_eligibility = models.PositiveIntegerField(default=0)
    certification_due = models.BooleanField(default=False)  # It must certify again before it bids.
    is_utility = models.BooleanField(null=True, blank=True)  # The utility itself bids here. None until it is said.
    removed_at = models.DateTimeField(null=True, blank=True)
    view_lost_at = models.DateTimeField(null=True, blank=True)
    # These spare a bid and a refresh the queries of `bidding.authority`. No official is shown them.
    has_mandate = models.BooleanField(default=False)
    has_warnings = models.BooleanField(default=False)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["auction", "company"], name="one_seat_a_company"),
            models.UniqueConstraint(fields=["auction", "code"], name="one_seat_a_code"),
        ]

    def __str__(self) -> str:
        return self.company.name
