from django.urls import path
from drf_spectacular.views import SpectacularJSONAPIView

from bidding.api import pages, views

AUCTION = "api/v1/auctions/<uuid:auction_id>/"

app_name = "api"
urlpatterns = [
    path("account/tokens/", pages.token_list, name="tokens"),
    path("account/tokens/<uuid:token_id>/revoke/", pages.revoke, name="revoke"),
    path("api/v1/", pages.reference, name="reference"),
    path("api/v1/schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("api/v1/auctions/", views.Auctions.as_view(), name="auctions"),
    path(AUCTION, views.State.as_view(), name="state"),
    path(AUCTION + "history/", views.History.as_view(), name="history"),
    path(AUCTION + "messages/", views.Messages.as_view(), name="messages"),
    path(AUCTION + "review/", views.Review.as_view(), name="review"),
    path(AUCTION + "confirm/", views.Confirm.as_view(), name="confirm"),
    path(AUCTION + "extension/", views.Extension.as_view(), name="extension"),
    path(AUCTION + "recess/", views.Recess.as_view(), name="recess"),
]
