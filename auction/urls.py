from django.urls import path

from auction import live
from auction.views import home, messages, rules

AUCTION = "a/<uuid:auction_id>/"

app_name = "auction"
urlpatterns = [
    path("home/", home.home, name="home"),
    path(AUCTION, home.overview, name="overview"),
    path(AUCTION + "pulse/", live.pulse, name="pulse"),
    path(AUCTION + "rules/", rules.rules, name="rules"),
    path(AUCTION + "undertaking/", rules.undertaking, name="undertaking"),
    path(AUCTION + "messages/", messages.general, name="messages"),
    path(AUCTION + "messages/<uuid:seat_id>/", messages.thread, name="thread"),
]
