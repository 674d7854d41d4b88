from django.db import models

from accounts.models import User
from auction.models import Auction, Product, RecordEntry, Seat
from backbone.models import Model
from bidding.window import OPEN, TIMEOUT, SealedWindow


class Benchmark(Model):
    """The first window buys only below it."""

    product = models.OneToOneField(Product, on_delete=models.CASCADE, related_name="+")
    price = models.DecimalField(max_digits=9, decimal_places=2)
    is_published = models.BooleanField()  # As the rulebook said when the price was chosen.


class Window(SealedWindow):
    class State(models.TextChoices):
        OPEN = OPEN, "Open"
        TIMEOUT = TIMEOUT, "Time-out"
        CLEARING = "clearing", "Closed: being calculated"
        CLEARED = "cleared", "Closed"

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="rfp_windows")
    number = models.PositiveSmallIntegerField()  # 2 is the supplemental window.
    state = models.CharField(max_length=16, choices=State, default=State.OPEN)
    wanted = models.JSONField()  # The tranches that it buys, by product code.
    eligibility = models.JSONField()  # What each bidder may offer in it, by seat code.
    # Once it is cleared, as `clearing.sealed_bid_codec` writes them.
    outcome = models.JSONField(null=True, blank=True)
    ranked = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["auction", "number"], name="one_window_a_number")]

    def __str__(self) -> str:
        return "First window" if self.number == 1 else "Supplemental window"


class SealedBid(Model):
    """A bidder's whole bid in one window. Never changed. One with no offers is a withdrawal."""

    window = models.ForeignKey(Window, on_delete=models.PROTECT, related_name="bids")
    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="sealed_bids")
    number = models.PositiveIntegerField()
    offers = models.JSONField()  # As in a scenario file.
    confirmation = models.CharField(max_length=40, db_index=True)
    confirmed_at = models.DateTimeField()
    confirmed_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    caller = models.ForeignKey(User, null=True, blank=True, on_delete=models.PROTECT, related_name="+")
    entry = models.OneToOneField(RecordEntry, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["window", "seat", "number"], name="one_sealed_bid_a_number")]

    @property
    def author(self) -> str:
        return f"{self.confirmed_by}, on a call from {self.caller}" if self.caller_id else str(self.confirmed_by)

    @property
    def tranches(self) -> int:
        return sum(offer["tranches"] for offer in self.offers)
