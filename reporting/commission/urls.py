from django.urls import include, path

app_name = "commission"
urlpatterns = [
    path("", include("reporting.commission.watch.urls")),
    path("", include("reporting.commission.evidence.urls")),
    path("", include("reporting.commission.review.urls")),
]
