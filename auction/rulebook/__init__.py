"""Rulebooks: what differs between utilities, as one checked TOML text. Nothing here needs Django."""

from auction.rulebook.base import Mistake, Money, Percent, Rules, Section, Text
from auction.rulebook.clock import Clock, Closing, Extensions, Recesses, Schedule
from auction.rulebook.decrements import Decrements
from auction.rulebook.loading import MAX_BYTES, builtin, builtin_names, builtin_text, check, decode, load
from auction.rulebook.problems import Problem, RulebookError
from auction.rulebook.ranges import Reporting, SupplyRange
from auction.rulebook.schema import Product, Rulebook, Season

__all__ = [
    "MAX_BYTES",
    "Clock",
    "Closing",
    "Decrements",
    "Extensions",
    "Mistake",
    "Money",
    "Percent",
    "Problem",
    "Product",
    "Recesses",
    "Reporting",
    "Rulebook",
    "RulebookError",
    "Rules",
    "Schedule",
    "Season",
    "Section",
    "SupplyRange",
    "Text",
    "builtin",
    "builtin_names",
    "builtin_text",
    "check",
    "decode",
    "load",
]
