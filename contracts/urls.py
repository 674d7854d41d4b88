from django.urls import path, register_converter

from contracts.views import agreements, billing, collateral, contingency, market, portfolio, security, termination
from contracts.views.frame import MonthConverter

register_converter(MonthConverter, "billing_month")

app_name = "contracts"

AREA = "a/<uuid:auction_id>/contracts/"
AGREEMENT = AREA + "<uuid:agreement_id>/"

urlpatterns = [
    path(AREA, agreements.index, name="index"),
    path(AREA + "schedule.pdf", agreements.schedule, name="schedule"),
    path(AREA + "papers/<uuid:paper_id>/", agreements.paper, name="paper"),
    path(AREA + "postings/<uuid:posting_id>/renew/", collateral.renew, name="renew"),
    path(AREA + "postings/<uuid:posting_id>/release/", collateral.release, name="release"),
    path(AREA + "demands/<uuid:demand_id>/", collateral.change_demand, name="demand"),
    path(AREA + "billing/", billing.overview, name="billing"),
    path(AREA + "billing/<billing_month:month>/issue/", billing.issue, name="issue"),
    path(AREA + "billing/<billing_month:month>/correct/", billing.correct, name="correct"),
    path(AREA + "statements/<uuid:statement_id>/", billing.statement, name="statement"),
    path(AREA + "statements/<uuid:statement_id>/pdf/", billing.statement_pdf, name="statement-pdf"),
    path(AREA + "statements/<uuid:statement_id>/xlsx/", billing.statement_workbook, name="statement-workbook"),
    path(AREA + "statements/<uuid:statement_id>/pay/", billing.pay, name="pay"),
    path(AREA + "statements/<uuid:statement_id>/dispute/", billing.dispute, name="dispute"),
    path(AREA + "disputes/<uuid:dispute_id>/", billing.resolve, name="resolve"),
    path(AREA + "market/", market.overview, name="market"),
    path(AREA + "market/load/", market.load, name="load"),
    path(AREA + "market/expected-load/", market.shape, name="shape"),
    path(AREA + "market/closing-prices/", market.initial_forwards, name="initial-forwards"),
    path(AREA + "market/prices/", market.forwards, name="forwards"),
    path(AREA + "market/rate/", market.rate, name="rate"),
    path(AREA + "terms/", market.terms, name="terms"),
    path(AREA + "terms/credit/", market.credit_terms, name="credit-terms"),
    path(AREA + "terms/billing/", market.billing_terms, name="billing-terms"),
    path(AREA + "terms/fee/", market.fee, name="fee"),
    path(AREA + "contingency/", contingency.overview, name="contingency"),
    path(AREA + "contingency/<uuid:vacancy_id>/carry/<uuid:later_id>/", contingency.carry, name="carry"),
    path(AREA + "contingency/<uuid:vacancy_id>/pass/", contingency.pass_over, name="pass"),
    path(AREA + "contingency/<uuid:vacancy_id>/draw/", contingency.draw, name="draw"),
    path(AREA + "contingency/<uuid:vacancy_id>/market/", contingency.buy, name="buy"),
    path(AREA + "offers/<uuid:offer_id>/", contingency.answer, name="answer"),
    path(AGREEMENT, agreements.detail, name="agreement"),
    path(AGREEMENT + "terms/", market.terms, name="agreement-terms"),
    path(AGREEMENT + "sign/", agreements.sign, name="sign"),
    path(AGREEMENT + "default/", agreements.default, name="default"),
    path(AGREEMENT + "termination/", termination.notice, name="termination"),
    path(AGREEMENT + "collateral/", collateral.overview, name="collateral"),
    path(AGREEMENT + "collateral/assess/", collateral.assess, name="assess"),
    path(AGREEMENT + "collateral/post/", collateral.post, name="post"),
    path(AGREEMENT + "collateral/call/", collateral.call, name="call"),
    path(AGREEMENT + "collateral/request/", collateral.request_return, name="request-return"),
    path(AGREEMENT + "collateral/interest/", collateral.pay_interest, name="pay-interest"),
    path(AGREEMENT + "statements/", billing.statements, name="statements"),
    path(AGREEMENT + "statements/line/", billing.add_line, name="add-line"),
    path("a/<uuid:auction_id>/portfolio/", portfolio.overview, name="portfolio"),
    path("a/<uuid:auction_id>/settlement/", security.overview, name="security"),
    path("a/<uuid:auction_id>/settlement/<uuid:instrument_id>/", security.settle, name="settle"),
]
