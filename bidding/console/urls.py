from django.urls import path

from bidding.console.views import backup, control, screen

CONSOLE = "a/<uuid:auction_id>/console/"
BACKUP = CONSOLE + "backup/"
CALL = BACKUP + "<uuid:seat_id>/<uuid:caller_id>/"

app_name = "console"
urlpatterns = [
    path(CONSOLE, screen.console, name="console"),
    path(CONSOLE + "do/<slug:name>/", control.control, name="control"),
    path(BACKUP, backup.choose_bidder, name="backup"),
    path(BACKUP + "<uuid:seat_id>/", backup.check_caller, name="backup-caller"),
    path(BACKUP + "<uuid:seat_id>/questions/", backup.questions, name="backup-questions"),
    path(BACKUP + "confirmed/<slug:confirmation>/", backup.confirmation, name="backup-confirmation"),
    path(CALL, backup.bid, name="backup-bid"),
    path(CALL + "<slug:kind>/", backup.pause, name="backup-pause"),
    path("a/<uuid:auction_id>/backup-form.pdf", backup.printable_form, name="backup-form"),
]
