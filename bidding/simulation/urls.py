from django.urls import path

from bidding.simulation import views

app_name = "simulation"
urlpatterns = [
    path("a/<uuid:auction_id>/simulate/", views.index, name="index"),
    path("a/<uuid:auction_id>/simulate/<uuid:simulation_id>/", views.result, name="result"),
]
