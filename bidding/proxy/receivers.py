from typing import Any

from django.dispatch import receiver

from bidding import events
from bidding.models import Round
from bidding.proxy.services import bid_for_the_absent


@receiver(events.deadline_reached)
def use_plans(round_: Round, **unused: Any) -> None:
    bid_for_the_absent(round_)
