from django.urls import path

from reporting.public.views import home

app_name = "public"
urlpatterns = [path("", home.home, name="home")]
