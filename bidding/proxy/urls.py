from django.urls import path

from bidding.proxy import views

app_name = "proxy"
urlpatterns = [path("a/<uuid:auction_id>/proxy/", views.plan, name="plan")]
