from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from auction.access import Viewer, auction_view
from auction.commodities import TRANCHES
from auction.models import Role
from auction.views.changing import change_page
from backbone.forms import posted
from contracts.forms import market as forms
from contracts.models import EarlierVersion
from contracts.models.contingency import STEP_NAMES
from contracts.selectors.agreements import agreement_or_404, visible
from contracts.selectors.billing import latest_load
from contracts.services import fees, market
from contracts.terms import InForce
from contracts.views.frame import act, bind, contract_view, for_both, for_utility, page, url

for_energy = contract_view(Role.UTILITY, only=TRANCHES)


@for_utility
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    return page(
        request,
        viewer,
        "market",
        terms=InForce(auction),
        loads=latest_load(auction).defer("stored_hours").order_by("-month"),
        valuations=auction.valuations.defer("shape")[:12],
        rates=auction.interest_rates.all(),
        replaced_loads=auction.load_versions.exclude(pk__in=latest_load(auction).values("pk")).defer("stored_hours"),
        versions=auction.earlier_versions.filter(page=EarlierVersion.Page.MARKET),
    )


@for_energy
def shape(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return act(
        request,
        bind(
            request, forms.ShapeForm, initial=forms.ShapeForm.spread("month", _expected_load(InForce(viewer.auction)))
        ),
        partial(market.enter_shape, auction=viewer.auction),
        arguments=lambda form: {"shape": form.shape},
        template="contracts/grid_form.html",
        heading="Expected load and price factors",
        intro="They apply from the next upload of forward prices. At first, each month is filled in from the latest "
        "complete month of that name in the hourly load on file.",
        button="Save",
        done="The expected load is saved.",
        back=url(viewer, "market"),
    )


def _expected_load(terms: InForce) -> list[dict[str, Any]]:
    if stored := terms.entered.shape:
        return [dict(zip(forms.ShapeForm.COLUMNS, stored[str(month)], strict=True)) for month in range(1, 13)]
    rows: list[dict[str, Any]] = [{"on_factor": 1, "off_factor": 1} for _ in range(12)]
    for each in latest_load(terms.auction).filter(missing_hours=0).defer("stored_hours"):
        rows[each.month.month - 1] |= {"on": round(each.on_peak_mwh / 100), "off": round(each.off_peak_mwh / 100)}
    return rows


@for_utility
def rate(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    entered = next(
        (vars(each) for each in viewer.auction.interest_rates.all() if str(each.id) == request.GET.get("rate")), None
    )
    return act(
        request,
        bind(request, forms.RateForm, initial=entered),
        partial(market.enter_rate, auction=viewer.auction),
        heading="Enter an interest rate",
        intro="It holds until the next one of its kind. A rate for the same day replaces the earlier entry.",
        button="Save rate",
        done="The rate is saved.",
        back=url(viewer, "market"),
    )


@for_both
def terms(request: HttpRequest, viewer: Viewer, agreement_id: UUID | None = None) -> HttpResponse:
    """The auction's terms, or an agreement's: tranches taken over keep those of the auction that they came from."""
    agreement = agreement_or_404(viewer, agreement_id) if agreement_id else None
    in_force = InForce(agreement.auction if agreement else viewer.auction)
    elsewhere = [] if agreement else visible(viewer).exclude(auction=viewer.auction)
    plan = in_force.rules.contingency
    unfilled, defaulted = ([STEP_NAMES[step] for step in steps] for steps in (plan.unfilled, plan.defaulted))
    split = in_force.credit and forms.SPLITS[in_force.credit.split_rating]
    return page(
        request,
        viewer,
        "terms",
        terms=in_force,
        unfilled=unfilled,
        defaulted=defaulted,
        split=split,
        agreement=agreement,
        elsewhere=elsewhere,
        versions=in_force.auction.earlier_versions.filter(page=EarlierVersion.Page.TERMS),
    )


@for_utility
def credit_terms(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    initial = dict(InForce(viewer.auction).entered.credit or {})
    for key in forms.CreditForm.NEEDED:
        initial |= forms.CreditForm.spread(key, initial.get(key, []))
    form = bind(request, forms.CreditForm, initial=initial)
    return _enter_terms(request, viewer, "credit", form, template="contracts/grid_form.html")


@for_utility
def billing_terms(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = bind(request, forms.BillingForm, initial=InForce(viewer.auction).entered.billing)
    return _enter_terms(request, viewer, "billing", form)


def _enter_terms(
    request: HttpRequest, viewer: Viewer, part: str, form: forms.CreditForm | forms.BillingForm, **options: Any
) -> HttpResponse:
    return act(
        request,
        form,
        partial(market.enter_terms, auction=viewer.auction, part=part),
        arguments=lambda form: {"values": form.values},
        heading=f"{part.capitalize()} terms",
        intro="Copy them from the signed agreement. They apply to all of this auction's suppliers, who can read them.",
        button="Save terms",
        done="The terms are saved.",
        back=url(viewer, "terms"),
        **options,
    )


@auction_view(Role.MANAGER, only=TRANCHES)
def announce_fee(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        forms.FeeForm(posted(request), initial={"amount": InForce(viewer.auction).entered.tranche_fee}),
        fees.announce_fee,
        heading="Announce the tranche fee",
        intro="Winners pay it on their first statement, less what they paid with their application.",
        done="The fee is announced.",
    )


@for_energy
def fee(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return act(
        request,
        bind(request, forms.FeeForm, initial={"amount": InForce(viewer.auction).entered.tranche_fee}),
        partial(market.enter_fee, auction=viewer.auction),
        heading="Tranche fee",
        intro="As announced before the auction. What a winner paid with its application is deducted.",
        button="Save fee",
        done="The fee is saved.",
        back=url(viewer, "terms"),
    )
