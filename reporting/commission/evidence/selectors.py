from django.http import Http404

from auction.access import Viewer
from auction.models import RecordEntry, Role
from documents.record.entries import CONFIRMATIONS


def confirmation_or_404(viewer: Viewer, confirmation: str) -> RecordEntry:
    """A bidder gets its own. The manager gets those of the backup bids, which it entered itself, unless sealed."""
    if viewer.role == Role.MANAGER and viewer.auction.procedure.is_sealed(viewer.auction):
        raise Http404
    entries = viewer.auction.entries.filter(kind__in=CONFIRMATIONS, line__contains=f'"confirmation":"{confirmation}"')
    if viewer.role != Role.MANAGER:
        entries = entries.filter(chain=str(viewer.own_seat.company_id))
    for entry in entries:
        body = entry.content["body"]
        if body["confirmation"] == confirmation and (viewer.role != Role.MANAGER or body.get("caller")):
            return entry
    raise Http404
