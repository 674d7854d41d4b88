from applications.models.applications import Application, Calendar, Group, Roster
from applications.models.filings import Filing, Notice, Paper, Version
from applications.models.security import Instrument, Proposal

__all__ = [
    "Application",
    "Calendar",
    "Filing",
    "Group",
    "Instrument",
    "Notice",
    "Paper",
    "Proposal",
    "Roster",
    "Version",
]
