"""A company's private log: sign-ins, people, tokens, limits and approvals."""

from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.actors import Actor
from accounts.models import LogEntry
from backbone import clock


def write(company_id: UUID, kind: str, sentence: str, *, actor: Actor, auction_id: UUID | None = None) -> None:
    LogEntry.objects.create(
        company_id=company_id,
        auction_id=auction_id,
        at=clock.now(),
        kind=kind,
        actor=actor.label,
        address=actor.address[:100],
        via=actor.via,
        sentence=sentence,
    )


def entries(company_id: UUID, auction_id: UUID) -> QuerySet[LogEntry]:
    """Those of one auction and those of the whole company, oldest first."""
    return LogEntry.objects.filter(Q(auction_id=auction_id) | Q(auction_id=None), company_id=company_id).order_by("at")
