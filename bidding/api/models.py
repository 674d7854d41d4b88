from django.db import models

from accounts.models import Company, User
from backbone.models import Model


class Token(Model):
    """Lets a program act as one person of one company. Only its hash is stored, and revoking it deletes it."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="api_tokens")
    company = models.ForeignKey(Company, on_delete=models.CASCADE, related_name="+")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)  # Its last characters, by which its owner knows it.
    created_at = models.DateTimeField()
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["created_at"]
