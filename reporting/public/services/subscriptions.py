"""Subscribing to a program's news. No reply differs with whether an address is subscribed, and none is recorded."""

from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from accounts.actors import Actor
from auction.models import Auction
from backbone import clock, mail
from backbone.errors import DomainError
from reporting.public import limits
from reporting.public.models import Subscription
from reporting.public.selectors import subscribers, subscriptions_to

CONFIRM_WITHIN = timedelta(days=3)


@transaction.atomic
def subscribe(*, actor: Actor, auction: Auction, email: str) -> None:
    email = email.strip().lower()
    if not (
        limits.SUBSCRIPTIONS_A_NETWORK.admit(limits.network_of(actor.address))
        and limits.SUBSCRIPTIONS_AN_AUCTION.admit(auction.id)
    ):
        raise DomainError("We have had too many requests to subscribe. Please try again in an hour.", rule="limit")
    if not limits.CONFIRMATIONS_A_MAILBOX.admit(email):
        return  # Silently: a refusal would say that somebody else has asked for this address.
    subscription = subscribers(auction).filter(email=email).first()
    if subscription is None:
        subscription, _ = Subscription.objects.update_or_create(
            auction=auction, email=email, defaults={"requested_at": clock.now()}
        )
    if subscription.confirmed_at:
        link = mail.link(reverse("public:unsubscribe", args=[subscription.id]))
        body = f"You already get the news of {auction.program or auction}. To stop it:\n\n{link}"
    else:
        link = mail.link(reverse("public:confirm", args=[subscription.id]))
        body = (
            f"To get the news of {auction.program or auction}, confirm within {CONFIRM_WITHIN.days} days:\n\n{link}\n\n"
            "If you did not ask for this, do nothing, and we will delete your address."
        )
    mail.send(to=[email], subject=f"{auction.name}: your subscription", body=body)


def confirmable(token: UUID) -> Subscription | None:
    return Subscription.objects.select_related("auction").exclude(_expired()).filter(pk=token).first()


def confirm(*, subscription: Subscription) -> None:
    Subscription.objects.filter(pk=subscription.pk, confirmed_at=None).update(confirmed_at=clock.now())


def unsubscribe(*, token: UUID) -> None:
    if subscription := Subscription.objects.filter(pk=token).first():
        subscriptions_to(subscription.auction).filter(email=subscription.email).delete()


def forget_unconfirmed() -> None:
    Subscription.objects.filter(_expired()).delete()


def _expired() -> Q:
    return Q(confirmed_at=None, requested_at__lt=clock.now() - CONFIRM_WITHIN)
