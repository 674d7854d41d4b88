from django.urls import path

from reporting.commission.evidence import log_views, views

urlpatterns = [
    path("key/", views.public_key, name="public-key"),
    path("key/downtick-key.pem", views.public_key_file, name="public-key-file"),
    path("key/downtick-verifier.html", views.verifier, name="verifier"),
    path("a/<uuid:auction_id>/record/", views.record, name="record"),
    path("a/<uuid:auction_id>/record/record.zip", views.record_file, name="record-file"),
    path("a/<uuid:auction_id>/record/log/", log_views.log_page, name="log"),
    path("a/<uuid:auction_id>/record/log.csv", log_views.log_file, name="log-file"),
    path("a/<uuid:auction_id>/extract.zip", views.extract, name="extract"),
    path("a/<uuid:auction_id>/signed-receipts/<slug:confirmation>.json", views.receipt, name="receipt"),
]
