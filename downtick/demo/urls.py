from django.urls import path

from downtick.demo import views

app_name = "demo"
urlpatterns = [
    path("", views.landing, name="landing"),
    path("as/<slug:key>/", views.take_seat, name="take-seat"),
    path("show/<slug:key>/", views.show_feature, name="feature"),
    path("autopilot/", views.autopilot, name="autopilot"),
    path("advance/<uuid:auction_id>/", views.advance, name="advance"),
]
