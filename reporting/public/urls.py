from django.urls import path

from reporting.public.views import manage, program, site, subscriptions

SITE = "auctions/<uuid:auction_id>/"
PROGRAM = "programs/<uuid:program_id>/"
MANAGE = "a/<uuid:auction_id>/site/"

app_name = "public"
urlpatterns = [
    path("", site.home, name="home"),
    path(PROGRAM, program.overview, name="program"),
    path(PROGRAM + "results/", program.results, name="program-results"),
    path(PROGRAM + "documents/", program.documents, name="program-documents"),
    path(PROGRAM + "data/", program.data, name="program-data"),
    path(PROGRAM + "questions/", program.questions, name="program-questions"),
    path(PROGRAM + "logo/", program.logo, name="program-logo"),
    path(SITE, site.overview, name="auction"),
    path(SITE + "calendar/", site.calendar, name="calendar"),
    path(SITE + "calendar.ics", site.icalendar, name="icalendar"),
    path(SITE + "announcements/", site.announcements, name="announcements"),
    path(SITE + "documents/", site.documents, name="documents"),
    path(SITE + "documents/<uuid:posting_id>/", site.document, name="document"),
    path(SITE + "questions/", site.questions, name="questions"),
    path(SITE + "data/", site.data, name="data"),
    path(SITE + "data/<uuid:posting_id>/", site.dataset, name="dataset"),
    path(SITE + "data/<uuid:posting_id>/<str:name>", site.dataset_file, name="dataset-file"),
    path(SITE + "results/", site.results, name="results"),
    path(SITE + "subscribe/", subscriptions.subscribe, name="subscribe"),
    path("subscriptions/<uuid:token>/confirm/", subscriptions.confirm, name="confirm"),
    path("subscriptions/<uuid:token>/end/", subscriptions.unsubscribe, name="unsubscribe"),
    path(MANAGE, manage.announcements, name="manage"),
    path(MANAGE + "calendar/", manage.calendar, name="manage-calendar"),
    path(MANAGE + "calendar/<uuid:posting_id>/", manage.calendar, name="manage-date"),
    path(MANAGE + "documents/", manage.documents, name="manage-documents"),
    path(MANAGE + "documents/<uuid:posting_id>/", manage.document, name="manage-document"),
    path(MANAGE + "questions/", manage.question_queue, name="manage-questions"),
    path(MANAGE + "questions/new/", manage.answer, name="manage-new-answer"),
    path(MANAGE + "questions/<uuid:inquiry_id>/", manage.answer, name="manage-answer"),
    path(MANAGE + "answers/<uuid:posting_id>/", manage.revise, name="manage-revise"),
    path(MANAGE + "data/", manage.data, name="manage-data"),
    path(MANAGE + "data/<uuid:posting_id>/", manage.dataset, name="manage-dataset"),
    path(MANAGE + "withdraw/<slug:kind>/<uuid:posting_id>/", manage.withdraw, name="manage-withdraw"),
]
