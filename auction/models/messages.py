from django.db import models

from accounts.models import User
from auction.models.auctions import Auction
from auction.models.people import Seat
from backbone.models import Model


class Message(Model):
    """To everyone or, with a seat, part of that bidder's private thread with the manager."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="messages")
    seat = models.ForeignKey(Seat, null=True, blank=True, on_delete=models.PROTECT, related_name="messages")
    author = models.ForeignKey(User, null=True, blank=True, on_delete=models.PROTECT, related_name="+")
    from_bidder = models.BooleanField(default=False)
    body = models.TextField()
    at = models.DateTimeField()

    class Meta:
        ordering = ["at"]

    @property
    def sender(self) -> str:
        if self.from_bidder:
            return str(self.author)
        return "Auction manager" if self.author_id else "Downtick"


class Reading(models.Model):
    """A person has read a message."""

    message = models.ForeignKey(Message, on_delete=models.PROTECT, related_name="readings", db_index=False)
    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["message", "user"], name="one_reading_a_person")]
