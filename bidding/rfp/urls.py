from django.urls import path

from bidding.rfp import api
from bidding.rfp.views import bids, console, home
from bidding.rfp.views.console import CONTROLS, for_manager

app_name = "rfp"
BASE = "a/<uuid:auction_id>/rfp/"
API = "api/v1/auctions/<uuid:auction_id>/rfp/"

urlpatterns = [
    path(BASE, home.home, name="home"),
    path(BASE + "bid/<int:number>/", bids.enter, name="enter"),
    path(BASE + "receipt/<slug:confirmation>/", bids.receipt, name="receipt"),
    path(BASE + "backup/", bids.callers, name="callers"),
    path(BASE + "backup/<int:number>/<uuid:seat_id>/<uuid:caller_id>/", bids.backup, name="backup"),
    path(BASE + "backup/receipt/<slug:confirmation>/", bids.backup_receipt, name="backup-receipt"),
    path(BASE + "backup/form/", bids.printable_form, name="backup-form"),
    path(BASE + "remove/", console.remove_bidder, name="remove"),
    path(BASE + "benchmark/", console.benchmarks, name="benchmarks"),
    path(BASE + "open/", console.open_first, name="open"),
    path(BASE + "open-supplemental/", console.open_supplemental, name="supplemental"),
    path(BASE + "extend/", for_manager(CONTROLS.extend), name="extend"),
    path(BASE + "time-out/", for_manager(CONTROLS.call_timeout), name="timeout"),
    path(BASE + "resume/", for_manager(CONTROLS.resume), name="resume"),
    path(BASE + "cancel/", for_manager(CONTROLS.cancel), name="cancel"),
    path(API, api.State.as_view(), name="api-state"),
    path(API + "review/", api.Review.as_view(), name="api-review"),
    path(API + "confirm/", api.Confirm.as_view(), name="api-confirm"),
]
