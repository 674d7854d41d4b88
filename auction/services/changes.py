"""What the set-up services share. Each returns its effects as sentences, which the manager sees first."""

from collections.abc import Mapping
from typing import Any

from django.db import models

from accounts.actors import Actor
from accounts.models import User
from auction.models import Auction
from auction.services.messaging import send_message
from backbone import mail
from backbone.errors import require_reason

Effects = list[str]


def is_known(auction: Auction) -> bool:
    """Whether suppliers may already rely on its terms."""
    return auction.is_published or auction.seats.exists()


def reason_entry(auction: Auction, reason: str) -> dict[str, str]:
    return {"reason": require_reason(reason)} if is_known(auction) else {}


def assign(row: models.Model, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Set the values, and return the old and new value of each that changed, for the record."""
    changes = {
        name: {"from": getattr(row, name), "to": value} for name, value in values.items() if getattr(row, name) != value
    }
    for name, change in changes.items():
        setattr(row, name, change["to"])
    return changes


def tell_bidders(*, actor: Actor, auction: Auction, subject: str, text: str) -> Effects:
    """Before the opening nobody is watching the page, so the message goes by mail too."""
    if not is_known(auction):
        return []
    send_message(actor=actor, auction=auction, body=text)
    people = User.objects.filter(company__seats__auction=auction, is_active=True)
    trial = "TRIAL: " if auction.is_trial else ""
    mail.send(to=people.values_list("email", flat=True), subject=f"{trial}{auction.name}: {subject}", body=text)
    return [f"Seated bidders are told, by message and by mail: “{text}”"]
