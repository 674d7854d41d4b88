"""A link in a mail only shows a button, since mail scanners follow links."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.csrf import csrf_exempt

from accounts.actors import actor_of
from auction.models import Auction
from backbone.forms import posted, refusals_on
from reporting.public.access import public_view
from reporting.public.forms import SubscribeForm
from reporting.public.services import subscriptions
from reporting.public.views.site import page


@public_view
def subscribe(request: HttpRequest, auction: Auction) -> HttpResponse:
    form = SubscribeForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            subscriptions.subscribe(actor=actor_of(request), auction=auction, **form.cleaned_data)
            messages.success(request, "Check your mail for a link that confirms your subscription.")
            return redirect("public:auction", auction.id)
    return page(request, auction, "subscribe", form=form)


def confirm(request: HttpRequest, token: UUID) -> HttpResponse:
    subscription = subscriptions.confirmable(token)
    if subscription is None:
        text = "Ask again on the auction’s page, and we will send a new one."
        return _notice(request, "This link has expired", text, status=410)
    name = subscription.auction.program or subscription.auction
    if request.method == "POST":
        subscriptions.confirm(subscription=subscription)
    elif not subscription.confirmed_at:
        return _notice(request, "Confirm your subscription", f"You will get the news of {name}.", button="Confirm")
    return _notice(request, "You are subscribed", f"Every message about {name} has a link to unsubscribe.")


@csrf_exempt  # RFC 8058: the mail provider posts here with no cookie, and must not be redirected.
def unsubscribe(request: HttpRequest, token: UUID) -> HttpResponse:
    if request.method != "POST":
        return _notice(
            request, "Unsubscribe", "This ends your subscription to one program’s auctions.", button="Unsubscribe"
        )
    subscriptions.unsubscribe(token=token)
    return _notice(request, "You are unsubscribed", "Your address is off the list of subscribers.")


def _notice(request: HttpRequest, heading: str, text: str, button: str = "", status: int = 200) -> HttpResponse:
    return render(request, "public/notice.html", {"heading": heading, "text": text, "button": button}, status=status)
