from django.db import models

from accounts.models import User
from auction.models import Seat
from backbone.models import Model


class Mandate(Model):
    """What a company lets its people bid in one auction."""

    class Approval(models.TextChoices):
        NONE = "", "No bid needs approval"
        GIVING_UP = "giving-up", "Bids that give up eligibility need a second person’s approval"
        EVERY = "every", "Every bid needs a second person’s approval"

    seat = models.OneToOneField(Seat, on_delete=models.CASCADE, related_name="+")
    most = models.DecimalField(max_digits=10, decimal_places=1, null=True)  # Tranches in a bid, or MW in an offer.
    lowest_prices = models.JSONField(default=dict)  # By product code.
    approval = models.CharField(max_length=16, choices=Approval, blank=True)
    set_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    set_at = models.DateTimeField()


class WaitingBid(Model):
    """Confirmed by one person, and nothing until another approves. Its id is its review's, and so the bid's."""

    class State(models.TextChoices):
        WAITING = "waiting"  # Also once its deadline has passed, until somebody dismisses it.
        APPROVED = "approved"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        REPLACED = "replaced", "Replaced by a later one"
        LAPSED = "lapsed", "Not approved in time"

    seat = models.ForeignKey(Seat, on_delete=models.CASCADE, related_name="waiting_bids")
    kind = models.CharField(max_length=16)  # Of its review.
    slot = models.CharField(max_length=100)
    title = models.CharField(max_length=300)
    token = models.TextField()
    rows = models.JSONField()  # [what, as it stands, as it would be]
    replaces = models.TextField(blank=True)  # Which bid, and whose.
    sentences = models.JSONField()
    by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    via = models.CharField(max_length=16)
    address = models.CharField(max_length=100, blank=True)
    at = models.DateTimeField()
    state = models.CharField(max_length=16, choices=State, default=State.WAITING)
    decided_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    confirmation = models.CharField(max_length=40, blank=True)


class BidWarning(Model):
    """On one person's pages until they dismiss it."""

    seat = models.ForeignKey(Seat, on_delete=models.CASCADE, related_name="warnings")
    person = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    at = models.DateTimeField()
    headline = models.CharField(max_length=100)
    sentence = models.TextField()


class Dismissal(Model):
    """A person knows that this bid replaced theirs."""

    seat = models.ForeignKey(Seat, on_delete=models.CASCADE, related_name="dismissals")
    person = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    bid_id = models.UUIDField()
