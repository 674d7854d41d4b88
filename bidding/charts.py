"""The chart that every role sees alike."""

from collections.abc import Iterable

from documents.charts import Chart, Series


def going_prices(series: Iterable[Series]) -> Chart:
    """A series for each product, of its price by round number."""
    return Chart("Going price by round", "line", tuple(series), x_label="Round", y_label="Price ($/MWh)")
