from backbone import jobs, ticker
from bidding.models import Round
from bidding.services import rounds
from bidding.verdicts import settle_each


def settle_deadlines() -> None:
    settle_each(rounds.settle, rounds.ready_for_verdict(Round.objects.all()))


def register() -> None:
    jobs.add("clear-round", rounds.clear_round, queue="live", lease_seconds=5)
    ticker.add(settle_deadlines, seconds=0)
