from django.urls import path

from bidding.authority import views

DESK = "a/<uuid:auction_id>/desk/"

app_name = "authority"
urlpatterns = [
    path(DESK, views.desk, name="desk"),
    path(DESK + "limits/", views.set_limits, name="limits"),
    path(DESK + "waiting/<uuid:waiting_id>/", views.waiting_bid, name="waiting"),
    path(DESK + "dismiss/", views.dismiss, name="dismiss"),
]
