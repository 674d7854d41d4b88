from backbone import ticker
from downtick.operations import sightings


@ticker.every(sightings.REPORT_SECONDS)
def report_ticker() -> None:
    sightings.report(sightings.TICKER)
