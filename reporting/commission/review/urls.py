from django.urls import path

from reporting.commission.report import views as reports
from reporting.commission.review import views

REVIEW = "a/<uuid:auction_id>/review/"

urlpatterns = [
    path(REVIEW, views.review, name="review"),
    path(REVIEW + "send/", views.send_report, name="send-report"),
    path(REVIEW + "decide/", views.decide, name="decide"),
    path(REVIEW + "release/", views.release, name="release"),
    path(REVIEW + "report.pdf", reports.report, name="report"),
    path(REVIEW + "report.docx", reports.editable, name="editable-report"),
    path(REVIEW + "report.xlsx", reports.workbook, name="workbook"),
    path(REVIEW + "public-draft.pdf", reports.public_draft, name="public-draft"),
    path("a/<uuid:auction_id>/public-report.pdf", reports.public_report, name="public-report"),
    path("a/<uuid:auction_id>/notice-of-result/", views.notice, name="notice"),
]
