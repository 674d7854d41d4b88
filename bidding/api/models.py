from uuid import UUID

from django.db import models
from django.utils import timezone

from accounts.models import Company, User
from auction.models import Auction
from backbone.models import Model


class Token(Model):
    """Lets a program act as one person of one company. Only its hash is stored, and revoking it deletes it."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="api_tokens")
    company = models.ForeignKey(Company, on_delete=models.CASCADE, related_name="+")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)  # Its last characters, by which its owner knows it.
    may_bid = models.BooleanField(default=True)  # Otherwise it only reads.
    auction = models.ForeignKey(Auction, null=True, on_delete=models.CASCADE, related_name="+")  # None for all.
    expires_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField()
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["created_at"]

    @property
    def has_expired(self) -> bool:
        # By this machine's clock, since the database's would cost every bid a query.
        return self.expires_at is not None and self.expires_at <= timezone.now()

    def reaches(self, auction_id: UUID) -> bool:
        return self.auction_id in (None, auction_id)
