from backbone import ticker
from bidding.capacity.services import results, window

__all__ = ["results"]  # Importing it registers the clearing job.


@ticker.every(1)
def close_due_windows() -> None:
    for auction in window.overdue():
        window.settle(auction)
