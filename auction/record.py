"""Writing the record. Every act is appended in the transaction that performs it.

The auction has one chain, which only the manager and the commission read. Each company has its own, which it can
download: put nothing there that it may not see.
"""

import json
from datetime import datetime
from typing import Any
from uuid import UUID

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import OuterRef, QuerySet, Subquery

from accounts.actors import Actor
from auction.kinds import check
from auction.models import Auction, RecordEntry
from backbone import clock, locks
from backbone.queries import fetch, insert
from documents.record.chain import AUCTION_CHAIN, GENESIS, canonical, digest, timestamp

LAST_ENTRY = """
    SELECT number, hash FROM auction_recordentry WHERE auction_id = %s AND chain = %s ORDER BY number DESC LIMIT 1
"""


def append(
    auction: Auction,
    kind: str,
    body: dict[str, Any],
    *,
    actor: Actor,
    company_id: UUID | None = None,
    at: datetime | None = None,
    seat_locked: bool = False,
) -> RecordEntry:
    """Add an entry to the auction's chain or, with `company_id`, to that company's.

    It takes the auction's lock alone, unless the caller holds it shared together with the company's seat.
    `auction/kinds.py` declares the kinds.
    """
    check(kind, in_company_chain=company_id is not None, has_reason=bool(body.get("reason")))
    if not seat_locked:
        locks.alone(auction.id)
    chain = str(company_id) if company_id else AUCTION_CHAIN
    last_number, previous = next(iter(fetch(LAST_ENTRY, auction.id, chain)), (0, GENESIS))
    number = last_number + 1
    at = at or clock.now()
    for_another = company_id is not None and (actor.user is None or actor.user.company_id != company_id)
    line = canonical(
        {
            "auction": str(auction.id),
            "chain": chain,
            "number": number,
            "previous": previous,
            "kind": kind,
            "at": timestamp(at),
            "actor": actor.label,
            "address": actor.address,
            "via": actor.via,
            "on_behalf_of": chain if for_another else None,
            "body": json.loads(json.dumps(body, cls=DjangoJSONEncoder)),
        }
    )
    entry = RecordEntry(auction=auction, chain=chain, number=number, kind=kind, at=at, line=line, hash=digest(line))
    return insert(entry)


def heads(auction: Auction) -> dict[str, dict[str, Any]]:
    """The last entry of each company's chain. Stored in the auction's chain, this ties them into it."""
    last = RecordEntry.objects.filter(auction=auction, chain=OuterRef("chain")).order_by("-number")[:1]
    chains = (
        auction.entries.filter(number=1)
        .exclude(chain=AUCTION_CHAIN)
        .annotate(last_number=Subquery(last.values("number")), last_hash=Subquery(last.values("hash")))
    )
    return {
        chain: {"number": number, "hash": last_hash}
        for chain, number, last_hash in chains.values_list("chain", "last_number", "last_hash")
    }


def entries(auction: Auction, *kinds: str) -> QuerySet[RecordEntry]:
    return auction.entries.filter(kind__in=kinds).order_by("at", "id")
