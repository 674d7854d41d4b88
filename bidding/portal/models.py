from django.db import models

from accounts.models import User
from auction.models import Seat
from backbone.models import Model
from bidding.models import Round


class Draft(Model):
    """What one person typed into the bid form. It binds nobody, and only that person ever sees it.

    A reviewed draft never changes, and has the id that its bid gets if it is confirmed.
    """

    seat = models.ForeignKey(Seat, on_delete=models.CASCADE, related_name="+")
    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    round = models.ForeignKey(Round, on_delete=models.CASCADE, related_name="+")
    saved_at = models.DateTimeField()
    typed = models.JSONField()
    # {"token", "content", "sentences", "eligibility_given_up", "replaces"}
    review = models.JSONField(null=True)
