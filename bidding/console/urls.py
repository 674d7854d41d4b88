from django.urls import path

from bidding.console.views import control, screen

CONSOLE = "a/<uuid:auction_id>/console/"

app_name = "console"
urlpatterns = [
    path(CONSOLE, screen.console, name="console"),
    path(CONSOLE + "do/<slug:name>/", control.control, name="control"),
]
