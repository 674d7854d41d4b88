from django.urls import path

from bidding.clock.watch import views

DASHBOARD = "a/<uuid:auction_id>/dashboard/"

urlpatterns = [
    path(DASHBOARD, views.dashboard, name="dashboard"),
    path(DASHBOARD + "rounds/", views.rounds, name="rounds"),
    path(DASHBOARD + "rounds/<uuid:round_id>/", views.one_round, name="round"),
    path(DASHBOARD + "bids/", views.all_bids, name="bids"),
    path(DASHBOARD + "competition/", views.competition, name="competition"),
    path(DASHBOARD + "interventions/", views.interventions, name="interventions"),
    path(DASHBOARD + "awards/<uuid:award_id>/", views.award, name="award"),
    path("a/<uuid:auction_id>/watch/", views.utility, name="utility"),
]
