from backbone import jobs, ticker
from bidding.capacity.services import results, window


def close_due_windows() -> None:
    window.KEEPER.settle_overdue()


def register() -> None:
    jobs.add("capacity.clear-year", results.clear_year, queue="live", lease_seconds=30)
    ticker.add(close_due_windows, seconds=1)
