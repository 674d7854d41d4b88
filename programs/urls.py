from django.urls import path

from programs.views import earlier_results, plan, program, roster

PROGRAM = "p/<uuid:program_id>/"

app_name = "programs"
urlpatterns = [
    path("programs/new/", program.start, name="start"),
    path(PROGRAM, program.home, name="home"),
    path(PROGRAM + "auctions/", program.auctions, name="auctions"),
    path(PROGRAM + "auctions/next/", program.create_next, name="next"),
    path(PROGRAM + "auctions/pipp/", program.create_next, {"is_pipp": True}, name="pipp"),
    path(PROGRAM + "settings/", program.settings, name="settings"),
    path(PROGRAM + "plan/", plan.overview, name="plan"),
    path(PROGRAM + "plan/new/", plan.product, name="plan-product"),
    path(PROGRAM + "plan/<uuid:line_id>/", plan.product, name="change-planned"),
    path(PROGRAM + "plan/<uuid:line_id>/remove/", plan.remove, name="remove-planned"),
    path(PROGRAM + "earlier/", earlier_results.index, name="earlier"),
    path(PROGRAM + "earlier/new/", earlier_results.add, name="add-result"),
    path(PROGRAM + "earlier/upload/", earlier_results.upload, name="upload"),
    path(PROGRAM + "earlier/<uuid:result_id>/account/", earlier_results.link, name="link"),
    path(PROGRAM + "earlier/<uuid:result_id>/remove/", earlier_results.remove, name="remove-result"),
    path(PROGRAM + "roster/", roster.index, name="roster"),
    path(PROGRAM + "roster/<uuid:company_id>/debar/", roster.debar, name="debar"),
    path(PROGRAM + "roster/debarments/<uuid:debarment_id>/", roster.lift, name="lift"),
]
