from backbone import ticker
from downtick.operations import sightings, stuck


def report_ticker() -> None:
    sightings.report(sightings.TICKER)


def register() -> None:
    ticker.add(report_ticker, seconds=sightings.REPORT_SECONDS)
    ticker.add(stuck.log_stuck_auctions, seconds=stuck.STUCK_AFTER_SECONDS)
