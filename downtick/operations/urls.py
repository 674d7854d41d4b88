from django.urls import path

from downtick.operations import views

app_name = "operations"
urlpatterns = [
    path("health/", views.health, name="health"),
    path("ready/", views.ready, name="ready"),
    path("metrics/", views.metrics, name="metrics"),
    path("a/<uuid:auction_id>/preflight/", views.preflight, name="preflight"),
    path("a/<uuid:auction_id>/preflight/mail/", views.undelivered_mail, name="undelivered-mail"),
]
