from django.urls import path

from bidding.rehearsal import views

app_name = "rehearsal"
urlpatterns = [
    path("a/<uuid:auction_id>/practice/", views.index, name="index"),
    path("a/<uuid:auction_id>/practice/<uuid:practice_id>/", views.play, name="play"),
    path("a/<uuid:auction_id>/practice/<uuid:practice_id>/questions/", views.questions, name="questions"),
]
