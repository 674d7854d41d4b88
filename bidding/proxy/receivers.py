from typing import Any

from bidding import events
from bidding.models import Round
from bidding.proxy.services import bid_for_the_absent


def use_plans(round_: Round, **unused: Any) -> None:
    bid_for_the_absent(round_)


def register() -> None:
    events.deadline_reached.connect(use_plans)
