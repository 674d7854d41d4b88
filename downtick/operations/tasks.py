from backbone import ticker
from downtick.operations import sightings


def report_ticker() -> None:
    sightings.report(sightings.TICKER)


def register() -> None:
    ticker.add(report_ticker, seconds=sightings.REPORT_SECONDS)
