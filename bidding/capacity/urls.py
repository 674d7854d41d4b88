from django.urls import path

from bidding.capacity.api import views as api
from bidding.capacity.views import console, desk, home, offers, resources, results

app_name = "capacity"
BASE = "a/<uuid:auction_id>/capacity/"
API = "api/v1/auctions/<uuid:auction_id>/capacity/"

urlpatterns = [
    path(BASE, home.home, name="home"),
    path(BASE + "offer/<slug:code>/", offers.enter, name="enter"),
    path(BASE + "revise/<uuid:finding_id>/", offers.revise, name="revise"),
    path(BASE + "receipt/<slug:confirmation>/", offers.receipt, name="receipt"),
    path(BASE + "template.<slug:suffix>", offers.template, name="template"),
    path(BASE + "book/<slug:code>/", home.book, name="book"),
    path(BASE + "open/", console.open_window, name="open"),
    path(BASE + "extend/", console.extend, name="extend"),
    path(BASE + "time-out/", console.call_timeout, name="timeout"),
    path(BASE + "resume/", console.resume, name="resume"),
    path(BASE + "close/", console.close_early, name="close"),
    path(BASE + "cancel/", console.cancel, name="cancel"),
    path(BASE + "cancel/consent/", desk.consent, name="consent"),
    path(BASE + "deadlines/", console.deadlines, name="deadlines"),
    path(BASE + "package/<uuid:seat_id>/", console.judge, name="judge"),
    path(BASE + "affiliates/", console.affiliates, name="affiliates"),
    path(BASE + "clear/", console.clear, name="clear"),
    path(BASE + "flag/", desk.flag, name="flag"),
    path(BASE + "ruling/<uuid:finding_id>/", desk.rule, name="rule"),
    path(BASE + "resources/", resources.resources, name="resources"),
    path(BASE + "resources/new/", resources.edit, name="add-resource"),
    path(BASE + "resources/<uuid:resource_id>/", resources.edit, name="edit-resource"),
    path(BASE + "resources/<uuid:resource_id>/review/", resources.approve, name="approve"),
    path(BASE + "resources/<uuid:resource_id>/discard/", resources.discard, name="discard"),
    path(BASE + "resources/<uuid:resource_id>/cost/<slug:code>/", resources.propose, name="propose"),
    path(BASE + "resources/costs/<uuid:cost_id>/", resources.agree, name="agree"),
    path(BASE + "resources/costs/<uuid:cost_id>/paper/", resources.paper, name="paper"),
    path(BASE + "resources/costs/<uuid:cost_id>/paper/<uuid:paper_id>/", resources.paper, name="earlier-paper"),
    path(BASE + "result/", results.result, name="result"),
    path(BASE + "result/certify/", desk.certify, name="certify"),
    path(BASE + "result/decline/", desk.decline, name="decline"),
    path(BASE + "result/year/<slug:code>/", results.analysis, name="analysis"),
    path(BASE + "result/year/<slug:code>/supply.xlsx", results.curves, name="curves"),
    path(BASE + "result/transfer/<uuid:transfer_id>/", results.adjust, name="adjust"),
    path(API, api.State.as_view(), name="api-state"),
    path(API + "review/", api.Review.as_view(), name="api-review"),
    path(API + "confirm/", api.Confirm.as_view(), name="api-confirm"),
]
