from django.urls import path, register_converter
from django.urls.converters import IntConverter

from applications.views import applicant, associations, credit, files, managing, review, security


class PartConverter(IntConverter):
    regex = "[12]"


register_converter(PartConverter, "part")

OWN = "a/<uuid:auction_id>/application/"
ALL = "a/<uuid:auction_id>/applications/"
ONE = ALL + "<uuid:application_id>/"
CREDIT = "a/<uuid:auction_id>/credit/"

app_name = "applications"
urlpatterns = [
    path(OWN, applicant.mine, name="mine"),
    path(OWN + "<part:part>/items/<slug:key>/", applicant.item, name="item"),
    path(OWN + "<part:part>/sign/", applicant.sign, name="sign"),
    path(OWN + "offer-figures/", applicant.offer_figures, name="offer-figures"),
    path(OWN + "contacts/<slug:key>/", applicant.name_contacts, name="contacts"),
    path(OWN + "withdraw/", applicant.withdraw, name="withdraw"),
    path(OWN + "certify/", applicant.certify, name="certify"),
    path(OWN + "security/", security.own_ledger, name="security"),
    path(OWN + "security/<uuid:instrument_id>/take-back/", security.take_back, name="take-back"),
    path(OWN + "changes/", security.changes, name="changes"),
    path(ALL, review.queue, name="queue"),
    path(ONE, review.review, name="review"),
    path(ONE + "<part:part>/deficiency/", review.deficiency, name="deficiency"),
    path(ONE + "<part:part>/complete/", review.complete, name="complete"),
    path(ONE + "<part:part>/accept/", review.accept, name="accept"),
    path(ONE + "reject/", review.reject, name="reject"),
    path(ONE + "reinstate/", review.reinstate, name="reinstate"),
    path(ONE + "security/", security.enter, name="enter-security"),
    path(ALL + "security/", security.ledger, name="ledger"),
    path(ALL + "security/<uuid:instrument_id>/confirm/", security.confirm, name="confirm-security"),
    path(ALL + "security/<uuid:instrument_id>/send-back/", security.send_back, name="send-back"),
    path(ALL + "associations/", associations.overview, name="associations"),
    path(ALL + "associations/rule/", associations.rule, name="rule"),
    path(ALL + "associations/<uuid:group_id>/change/", associations.rule, name="change-ruling"),
    path(ALL + "associations/<uuid:group_id>/divide/", associations.divide, name="divide"),
    path(ALL + "associations/<uuid:group_id>/lift/", associations.lift, name="lift"),
    path(ALL + "calendar/", managing.calendar, name="calendar"),
    path(ALL + "eligibility/", managing.eligibility, name="eligibility"),
    path(ALL + "eligibility/recompute/", managing.recompute, name="recompute"),
    path(ALL + "lists/<part:part>/", managing.send_list, name="send-list"),
    path(ALL + "cut/", managing.cut, name="cut"),
    path(ALL + "reopen/", managing.reopen, name="reopen"),
    path(ALL + "papers/<uuid:paper_id>/", files.paper, name="paper"),
    path(ALL + "versions/<uuid:version_id>/", files.version, name="version"),
    path(CREDIT, credit.desk, name="credit"),
    path(CREDIT + "<uuid:application_id>/", credit.assess, name="assess"),
    path(CREDIT + "instruments/<uuid:instrument_id>/", credit.review_form, name="review-form"),
    path(CREDIT + "changes/<uuid:proposal_id>/", credit.decide, name="decide-change"),
]
