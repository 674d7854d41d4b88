"""The rules as participants read them, and the undertaking that officials sign."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.actors import actor_of
from auction.access import EVERYONE, OFFICIALS, Viewer, auction_view
from auction.models import Role
from auction.rulebook.describe import describe
from auction.services.people import sign_undertaking
from backbone.forms import posted


class UndertakingForm(forms.Form):
    agreed = forms.BooleanField(
        label="I have read this undertaking and agree to it", error_messages={"required": "Check this box to sign."}
    )
    signed_name = forms.CharField(label="Your full name, as your signature", max_length=200)


@auction_view(*EVERYONE)
def rules(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    topics = describe(
        auction.rules,
        auction.format,
        bidding_seconds=auction.bidding_seconds,
        calculating_seconds=auction.calculating_seconds,
        reporting_seconds=auction.reporting_seconds,
        extension_seconds=auction.extension_seconds,
        recess_seconds=auction.recess_seconds,
        floor=auction.reporting_floor,
    )
    context = {"topics": topics, "products": auction.products.all(), "takes_part": viewer.role != Role.APPLICANT}
    return render(request, "auction/rules.html", context)


@auction_view(*OFFICIALS, unsigned=True)
def undertaking(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = UndertakingForm(posted(request))
    if viewer.appointment and form.is_valid():
        name = form.cleaned_data["signed_name"]
        sign_undertaking(actor=actor_of(request), appointment=viewer.appointment, signed_name=name)
        return redirect("auction:overview", viewer.auction.id)
    signed = viewer.auction.appointments.exclude(undertaking_signed_at=None).select_related("user")
    context = {"form": form, "signatories": signed.order_by("undertaking_signed_at")}
    return render(request, "auction/undertaking.html", context)
