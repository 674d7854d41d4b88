from django.conf import settings
from django.urls import include, path, re_path

from auction.sockets import AuctionSocket, UnknownSocket
from bidding.api.stream import Stream

urlpatterns = [
    # Routes are tried in turn, so the bidders' come first.
    path("", include("bidding.portal.urls")),
    path("", include("bidding.api.urls")),
    path("", include("bidding.authority.urls")),
    path("", include("bidding.compliance.urls")),
    path("accounts/", include("allauth.urls")),
    path("", include("downtick.operations.urls")),
    path("", include("accounts.urls")),
    path("", include("auction.urls")),
    path("", include("auction.library.urls")),
    path("", include("applications.urls")),
    path("", include("bidding.console.urls")),
    path("", include("bidding.capacity.urls")),
    path("", include("bidding.rfp.urls")),
    path("", include("bidding.rehearsal.urls")),
    path("", include("bidding.proxy.urls")),
    path("", include("bidding.simulation.urls")),
    path("", include("contracts.urls")),
    path("", include("reporting.commission.urls")),
    path("", include("reporting.public.urls")),
    path("", include("programs.urls")),
    path("", include("downtick.manual.urls")),
]
if settings.DEMO:
    urlpatterns.append(path("demo/", include("downtick.demo.urls")))

handler404 = "bidding.api.errors.not_found"
handler500 = "downtick.operations.views.server_error"

socket_patterns = [
    path("ws/a/<uuid:auction_id>/", AuctionSocket.as_asgi(), name="auction-socket"),
    path("api/v1/auctions/<uuid:auction_id>/stream/", Stream.as_asgi(), name="api-stream"),
    re_path("", UnknownSocket.as_asgi(), name="unknown-socket"),
]
