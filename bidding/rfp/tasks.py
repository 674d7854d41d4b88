from backbone import jobs, ticker
from bidding.rfp.services import windows


def register() -> None:
    jobs.add("rfp.clear-window", windows.clear_window, queue="live", lease_seconds=30)
    ticker.add(close_due_windows, seconds=1)


def close_due_windows() -> None:
    windows.KEEPER.settle_overdue()
