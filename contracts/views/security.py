from functools import partial
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from applications.models import Instrument
from auction.access import Viewer, auction_view
from auction.models import Role
from backbone.formatting import money
from contracts.forms.acts import ReversalForm, SettlementForm
from contracts.selectors.agreements import administers
from contracts.selectors.security import instruments_for, is_over, sees_amount, settlements
from contracts.services import security
from contracts.terms import InForce
from contracts.views.frame import act, bind, url

Status = Instrument.Status


@auction_view(Role.MANAGER, Role.UTILITY)
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not (is_over(viewer.auction) if viewer.role == Role.MANAGER else administers(viewer)):
        raise Http404
    terms = InForce(viewer.auction)
    rows = [(each, sees_amount(viewer, each)) for each in settlements(list(instruments_for(viewer)), terms)]
    return render(request, "contracts/security.html", {"terms": terms, "rows": rows})


@auction_view(Role.MANAGER, Role.UTILITY)
def settle(request: HttpRequest, viewer: Viewer, instrument_id: UUID) -> HttpResponse:
    instrument, terms = get_object_or_404(instruments_for(viewer), pk=instrument_id), InForce(viewer.auction)
    [settlement] = settlements([instrument], terms)
    amount = f", for {money(instrument.amount)}" if sees_amount(viewer, settlement) else ""
    outcomes = [Status.RETURNED, *[Status.CARRIED_OVER] * settlement.may_carry_over, Status.FORFEITED]
    return act(
        request,
        bind(request, SettlementForm, outcomes=outcomes, earns_interest=security.earns_interest(instrument, terms)),
        partial(security.settle, instrument=instrument),
        heading=f"Settle the security of {instrument.application}",
        intro=f"{instrument.get_kind_display()} from {instrument.issuer}{amount}.",
        button="Record it",
        done="It is recorded, and the bidder is told.",
        back=url(viewer, "security"),
    )


@auction_view(Role.MANAGER, Role.UTILITY)
def unsettle(request: HttpRequest, viewer: Viewer, instrument_id: UUID) -> HttpResponse:
    instrument = get_object_or_404(instruments_for(viewer), pk=instrument_id)
    form = bind(request, ReversalForm)
    form.fields["reason"].help_text = "It goes to the bidder and on the record."
    return act(
        request,
        form,
        partial(security.unsettle, instrument=instrument),
        heading=f"Reverse the settlement of the security of {instrument.application}",
        intro=f"{instrument.get_kind_display()} from {instrument.issuer}: {instrument.get_status_display().lower()}.",
        effects=[
            "It reads as held, without interest, until it is settled again.",
            *["It stops counting as collateral under the agreement."] * (instrument.status == Status.CARRIED_OVER),
        ],
        button="Reverse it",
        danger=True,
        done="It is reversed, and the bidder is told.",
        back=url(viewer, "security"),
    )
