from django.urls import include, path, register_converter

from contracts.views import agreements, billing, collateral, contingency, market, portfolio, security
from contracts.views.frame import MonthConverter

register_converter(MonthConverter, "billing_month")

app_name = "contracts"

_agreement = [
    path("", agreements.detail, name="agreement"),
    path("sign/", agreements.sign, name="sign"),
    path("default/", agreements.default, name="default"),
    path("collateral/", collateral.overview, name="collateral"),
    path("collateral/assess/", collateral.assess, name="assess"),
    path("collateral/post/", collateral.post, name="post"),
    path("collateral/call/", collateral.call, name="call"),
    path("collateral/request/", collateral.request_return, name="request-return"),
    path("collateral/interest/", collateral.pay_interest, name="pay-interest"),
    path("statements/", billing.statements, name="statements"),
    path("statements/line/", billing.add_line, name="add-line"),
]
_contracts = [
    path("", agreements.index, name="index"),
    path("schedule.pdf", agreements.schedule, name="schedule"),
    path("<uuid:agreement_id>/", include(_agreement)),
    path("papers/<uuid:paper_id>/", agreements.paper, name="paper"),
    path("postings/<uuid:posting_id>/renew/", collateral.renew, name="renew"),
    path("postings/<uuid:posting_id>/release/", collateral.release, name="release"),
    path("demands/<uuid:demand_id>/", collateral.change_demand, name="demand"),
    path("billing/", billing.overview, name="billing"),
    path("billing/<billing_month:month>/issue/", billing.issue, name="issue"),
    path("billing/<billing_month:month>/correct/", billing.correct, name="correct"),
    path("statements/<uuid:statement_id>/", billing.statement, name="statement"),
    path("statements/<uuid:statement_id>/pdf/", billing.statement_pdf, name="statement-pdf"),
    path("statements/<uuid:statement_id>/xlsx/", billing.statement_workbook, name="statement-workbook"),
    path("statements/<uuid:statement_id>/pay/", billing.pay, name="pay"),
    path("statements/<uuid:statement_id>/dispute/", billing.dispute, name="dispute"),
    path("disputes/<uuid:dispute_id>/", billing.resolve, name="resolve"),
    path("market/", market.overview, name="market"),
    path("market/load/", market.load, name="load"),
    path("market/expected-load/", market.shape, name="shape"),
    path("market/closing-prices/", market.initial_forwards, name="initial-forwards"),
    path("market/prices/", market.forwards, name="forwards"),
    path("market/rate/", market.rate, name="rate"),
    path("terms/", market.terms, name="terms"),
    path("terms/credit/", market.credit_terms, name="credit-terms"),
    path("terms/billing/", market.billing_terms, name="billing-terms"),
    path("terms/fee/", market.fee, name="fee"),
    path("contingency/", contingency.overview, name="contingency"),
    path("contingency/<uuid:vacancy_id>/carry/<uuid:later_id>/", contingency.carry, name="carry"),
    path("contingency/<uuid:vacancy_id>/pass/", contingency.pass_over, name="pass"),
    path("contingency/<uuid:vacancy_id>/draw/", contingency.draw, name="draw"),
    path("contingency/<uuid:vacancy_id>/market/", contingency.buy, name="buy"),
    path("offers/<uuid:offer_id>/", contingency.answer, name="answer"),
]
urlpatterns = [
    path("a/<uuid:auction_id>/contracts/", include(_contracts)),
    path("a/<uuid:auction_id>/portfolio/", portfolio.overview, name="portfolio"),
    path("a/<uuid:auction_id>/settlement/", security.overview, name="security"),
    path("a/<uuid:auction_id>/settlement/<uuid:instrument_id>/", security.settle, name="settle"),
]
