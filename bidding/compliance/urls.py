from django.urls import path

from bidding.api.urls import AUCTION
from bidding.compliance import api, views

app_name = "compliance"
urlpatterns = [
    path("a/<uuid:auction_id>/desk/audit-pack.zip", views.pack, name="pack"),
    path(AUCTION + "sizes/", api.Sizes.as_view(), name="sizes"),
    path(AUCTION + "authority/", api.Authority.as_view(), name="authority"),
    path(AUCTION + "receipts/<slug:confirmation>/", api.SignedReceipt.as_view(), name="receipt"),
    path(AUCTION + "state.csv", api.StateCsv.as_view(), name="state-csv"),
    path(AUCTION + "history.csv", api.HistoryCsv.as_view(), name="history-csv"),
]
