from django.urls import path

from downtick.manual import views

app_name = "manual"
urlpatterns = [
    path("help/", views.page, name="index"),
    path("help/<path:name>/", views.page, name="page"),
]
