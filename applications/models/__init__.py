"""Applications, their signed forms, and pre-bid security."""

from applications.models.applications import Application, Calendar, Group, Roster
from applications.models.debarments import Debarment
from applications.models.filings import Contact, Filing, Notice, Paper, Version
from applications.models.security import Instrument, Proposal

__all__ = [
    "Application",
    "Calendar",
    "Contact",
    "Debarment",
    "Filing",
    "Group",
    "Instrument",
    "Notice",
    "Paper",
    "Proposal",
    "Roster",
    "Version",
]
