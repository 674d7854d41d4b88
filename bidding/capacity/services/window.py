"""The capacity auction's offer window: how it opens, and what its close sets going."""

from datetime import datetime, timedelta

from django.db import transaction

import aliases
from accounts.actors import Actor
from applications.selectors import package_problems
from auction import record
from auction.models import Auction, Role
from auction.services import lifecycle
from auction.services.locking import lock
from auction.services.omissions import record_omissions, steps_not_done
from backbone import clock
from backbone.errors import DomainError
from bidding.capacity.models import Package, Window
from bidding.capacity.rules import rules_of, terms_of
from bidding.capacity.services import cancelling, notices, resources, rulings
from bidding.window import WindowKeeper, checked_close


@transaction.atomic
def open_window(
    *,
    actor: Actor,
    auction: Auction,
    closes_at: datetime | None = None,
    seed: str | None = None,
    reason: str = "",
    ask_for_omissions: bool = False,
) -> Window:
    lock(auction, Auction.Status.SETUP)
    if not auction.appointments.filter(role=Role.MONITOR).exists():
        raise DomainError("Appoint a market monitor first: without one, no result can become final.")
    cancelling.require_utilitys_time_over(auction)
    if ask_for_omissions:
        record_omissions(actor, auction, steps_not_done(auction), reason)
    resources.rate_again(auction)
    rules = rules_of(auction)
    closes_at = checked_close(closes_at) if closes_at else clock.now() + timedelta(hours=rules.window_hours)
    products = [terms_of(product, rules) for product in auction.products.all()]
    lifecycle.mark_open(actor=actor, auction=auction, terms={"products": products, "closes_at": closes_at}, seed=seed)
    notices.announce(auction, "The offer window is open.", closes_at=closes_at)
    return Window.objects.create(auction=auction, running_since=clock.now(), closes_at=closes_at)


class OfferWindow(WindowKeeper[Window]):
    model, notices, noun, party = Window, notices.NOTICES, "offer", "seller"

    def on_close(self, actor: Actor, auction: Auction, window: Window, **body: str) -> None:
        window.state = Window.State.REVIEW
        window.save()
        problems = {}
        for seat in auction.seats.select_related("company"):
            problems[seat.code] = package_problems(auction, seat.company, at=window.closed_at)
            Package.objects.update_or_create(seat=seat, defaults={"problems": problems[seat.code]})
        rulings.flag_offers(auction)
        problems = {code: found for code, found in problems.items() if found}
        facts = {"closed_at": window.closed_at, "problems": problems, "heads": record.heads(auction)}
        record.append(auction, "window-closed", body | facts, actor=actor)
        notices.announce(auction, "The offer window has closed. Offers are now being reviewed.")
        rulings.disqualify(auction, window.closes_at)


KEEPER = OfferWindow()
overdue, settle, settle_if_due = KEEPER.overdue, KEEPER.settle, KEEPER.settle_if_due
extend, call_timeout, resume = KEEPER.extend, KEEPER.call_timeout, KEEPER.resume
close_early, close_now = KEEPER.close_early, KEEPER.close_now


aliases.keep(__name__)
