"""The one reader of uploaded tables (docs/reference/tables.md).

Each `read_*` takes a file's bytes, CSV or xlsx whatever its name, and returns all of it or raises `TableError`.
Show the error's `summary()`, or on success the result's `notes`, which name what was left out. Pass a `Reading` to give
`Choices`, and to learn what was used and what looks wrong. An open file will do for the bytes, and saves memory.
"""

from documents.tables.choices import Choices, DateOrder, Reading
from documents.tables.earlier_results import EarlierResults, ResultRow, read_earlier_results
from documents.tables.errors import Problem, TableError
from documents.tables.forward_prices import ForwardPrice, ForwardPrices, read_forward_prices
from documents.tables.generic import DataColumn, DataTable, read_data_table
from documents.tables.hourly_load import read_hourly_load
from documents.tables.limits import MAX_BYTES
from documents.tables.load import Hour, HourlyLoad, MonthLoad, describe_hours
from documents.tables.offers import OfferBlock, Offers, offer_template, read_offers, read_typed_offers

__all__ = [
    "MAX_BYTES",
    "Choices",
    "DataColumn",
    "DataTable",
    "DateOrder",
    "EarlierResults",
    "ForwardPrice",
    "ForwardPrices",
    "Hour",
    "HourlyLoad",
    "MonthLoad",
    "OfferBlock",
    "Offers",
    "Problem",
    "Reading",
    "ResultRow",
    "TableError",
    "describe_hours",
    "offer_template",
    "read_data_table",
    "read_earlier_results",
    "read_forward_prices",
    "read_hourly_load",
    "read_offers",
    "read_typed_offers",
]
