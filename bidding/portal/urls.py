from django.urls import path

from bidding.portal.views import floor, past, steps

BID = "a/<uuid:auction_id>/bid/"
HISTORY = "a/<uuid:auction_id>/history/"

app_name = "portal"
urlpatterns = [
    path(BID, floor.floor, name="floor"),
    path(BID + "questions/", floor.questions, name="questions"),
    path(BID + "review/<uuid:draft_id>/", steps.review, name="review"),
    path(BID + "confirmed/<slug:confirmation>/", steps.confirmation, name="confirmation"),
    path(BID + "extension/", floor.ask_for_pause, {"kind": "extension"}, name="extension"),
    path(BID + "recess/", floor.ask_for_pause, {"kind": "recess"}, name="recess"),
    path(BID + "schedule/", past.schedule, name="schedule"),
    path(HISTORY, past.rounds, name="history"),
    path(HISTORY + "workbook/", past.workbook, name="workbook"),
]
