from django.urls import path

from auction import live

app_name = "auction"
urlpatterns = [
    path("a/<uuid:auction_id>/pulse/", live.pulse, name="pulse"),
]
