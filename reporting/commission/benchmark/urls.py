from django.urls import path

from reporting.commission.benchmark import views

urlpatterns = [
    path("a/<uuid:auction_id>/market-benchmark/", views.benchmark, name="benchmark"),
    path("a/<uuid:auction_id>/market-benchmark/edit/", views.edit, name="edit-benchmark"),
    path("a/<uuid:auction_id>/market-benchmark.json", views.inputs_file, name="benchmark-file"),
]
