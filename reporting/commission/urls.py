from django.urls import include, path

app_name = "commission"
urlpatterns = [
    path("", include("bidding.clock.watch.urls")),
    path("", include("reporting.commission.benchmark.urls")),
    path("", include("reporting.commission.evidence.urls")),
    path("", include("reporting.commission.review.urls")),
]
