"""Whether winners have been mailed that their agreements are ready. Those drawn up at the close wait for the report."""

from datetime import datetime

from auction import record
from auction.models import Auction


def mailed_at(auction: Auction) -> datetime | None:
    entries = record.entries(auction, "agreement-created", "agreements-announced")
    return next((entry.at for entry in entries if not entry.content["body"].get("mail_waits")), None)


def is_mail_waiting(auction: Auction) -> bool:
    return not auction.rejection and auction.agreements.exists() and mailed_at(auction) is None
