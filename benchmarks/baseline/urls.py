from uuid import UUID

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.urls import path

from accounts.actors import person_of
from auction.models import Seat
from backbone import locks
from benchmarks.baseline.models import Row
from downtick import urls


def insert(request: HttpRequest, auction_id: UUID) -> HttpResponse:
    """Check the session, take a bid's two locks, and make one durable insert."""
    seats = Seat.objects.filter(auction_id=auction_id, company=person_of(request).company_id)
    with transaction.atomic():
        locks.shared(auction_id)
        seat_id = seats.select_for_update(no_key=True).values_list("id", flat=True).get()
        row = Row.objects.create(seat=seat_id, content=request.body.decode())
    return HttpResponse(str(row.pk))


def signed_in(request: HttpRequest) -> HttpResponse:
    """Check the session, and nothing else."""
    return HttpResponse(str(person_of(request).pk))


urlpatterns: list[object] = [
    path("baseline/", signed_in),
    path("baseline/<uuid:auction_id>/", insert, name="baseline"),
    *urls.urlpatterns,
]
handler404, handler500 = urls.handler404, urls.handler500
