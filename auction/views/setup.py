"""The manager's set-up of an auction's terms."""

from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.actors import Actor, actor_of
from auction import navigation
from auction.access import OVERSEERS, Viewer, auction_view
from auction.forms.rulebooks import RulebookForm
from auction.forms.terms import ClosingHoldForm, HelpDeskForm, PricesForm, ProductForm, ScheduleForm, SecretsForm
from auction.models import Auction, Role
from auction.program_access import Sight
from auction.selectors import acts
from auction.selectors.checklist import checklist
from auction.services import discarding, products, terms
from auction.services.changes import Effects, is_known
from auction.views.changing import change_page
from backbone.files import download
from backbone.forms import posted


@auction_view(Role.MANAGER)
def setup(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    editable = auction.status == Auction.Status.SETUP
    context = {
        "editable": editable,
        "in_program": auction.program is not None and Sight(auction.program, viewer.user).role is not None,
        "steps": checklist(auction) if editable else [],
        "console": next((tab for tab in navigation.tabs_for(viewer) if 10 <= tab.order < 20), None),
        "products": auction.products.prefetch_related("carried_in__source__auction"),
        "trials": auction.trials.filter(appointments__user=viewer.user, discarded_at=None).order_by("created_at"),
        "lengths": [(label, getattr(auction, name)) for name, label in terms.LENGTHS.items() if getattr(auction, name)],
    }
    return render(request, "auction/setup.html", context)


@auction_view(Role.MANAGER)
def rulebook(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = RulebookForm(posted(request), request.FILES or None, initial={"text": viewer.auction.rulebook_text})
    return change_page(
        request,
        viewer,
        form,
        terms.edit_rulebook,
        heading="Edit the rulebook",
        done="The rulebook is replaced.",
        ask_reason=is_known(viewer.auction),
        wide=True,
    )


@auction_view(*OVERSEERS)
def rulebook_file(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """Not for bidders: the file holds the table of decrements, which some rulebooks do not publish."""
    return download(viewer.auction.rulebook_text.encode(), f"{viewer.auction.rules.name}.toml")


@auction_view(Role.MANAGER)
def schedule(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        ScheduleForm(posted(request), auction=viewer.auction),
        terms.set_schedule,
        heading="Name and schedule",
        done="The schedule is saved.",
        ask_reason=is_known(viewer.auction),
    )


@auction_view(Role.MANAGER, clock=True)
def secrets(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        SecretsForm(posted(request), auction=viewer.auction),
        terms.set_secrets,
        heading="Secret values",
        intro=f"Only the manager and the commission see these{', but for the floor' * viewer.auction.floor_is_told}. "
        "They go on the record before round 1.",
        done="The secret values are recorded.",
    )


@auction_view(Role.MANAGER, clock=True)
def closing_hold(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        ClosingHoldForm(posted(request), initial={"holds_closing_round": viewer.auction.holds_closing_round}),
        terms.set_closing_hold,
        heading="A closing round",
        intro="A close cannot be undone. A held round waits until you release its results, so somebody must attend.",
        done="The hold is saved.",
    )


@auction_view(Role.MANAGER)
def help_desk(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        HelpDeskForm(posted(request), initial={"help_desk": viewer.auction.help_desk}),
        terms.set_help_desk,
        heading="The help desk",
        intro="Bidders see this at the top of every page, and on the backup form.",
        done="The help desk’s number is saved.",
        any_stage=True,
    )


@auction_view(*OVERSEERS)
def changes(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    found = acts.changes(viewer.auction, viewer.auction.seats.select_related("company"))
    return render(request, "auction/changes.html", {"acts": found, "rulebooks": acts.earlier_rulebooks(viewer.auction)})


@auction_view(Role.MANAGER)
def publish(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    over = terms.why_overbought(actor_of(request), viewer.auction)
    return change_page(
        request,
        viewer,
        forms.Form(posted(request)),
        terms.publish,
        heading="Publish the auction",
        ask_reason=bool(over),
        intro=f"{over} To go over 100%, give a reason."
        if over
        else "Check the products and the Rules page first: they are what suppliers will see.",
        done="The auction is published.",
    )


@auction_view(Role.MANAGER, clock=True)
def prices(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def announce(*, actor: Actor, auction: Auction, reason: str, **fields: Any) -> Effects:
        by_code = {name.removeprefix("price-"): price for name, price in fields.items()}
        return products.announce_prices(actor=actor, auction=auction, prices=by_code, reason=reason)

    return change_page(
        request,
        viewer,
        PricesForm(posted(request), auction=viewer.auction),
        announce,
        heading="Announce the round 1 prices",
        done="The round 1 prices are announced.",
        ask_reason=True,
    )


@auction_view(Role.MANAGER)
def add_product(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        ProductForm(posted(request), auction=viewer.auction),
        products.add_product,
        heading="Add a product",
        done="The product is added.",
        ask_reason=is_known(viewer.auction),
    )


@auction_view(Role.MANAGER)
def product(request: HttpRequest, viewer: Viewer, product_id: UUID) -> HttpResponse:
    chosen = get_object_or_404(viewer.auction.products, pk=product_id)
    return change_page(
        request,
        viewer,
        ProductForm(posted(request), auction=viewer.auction, product=chosen),
        partial(products.change_product, product=chosen),
        heading=f"Edit {chosen}",
        done="The product is saved.",
        ask_reason=is_known(viewer.auction),
    )


@auction_view(Role.MANAGER)
def remove_product(request: HttpRequest, viewer: Viewer, product_id: UUID) -> HttpResponse:
    chosen = get_object_or_404(viewer.auction.products, pk=product_id)
    return change_page(
        request,
        viewer,
        forms.Form(posted(request)),
        partial(products.remove_product, product=chosen),
        heading=f"Remove {chosen}",
        done="The product is removed.",
        ask_reason=is_known(viewer.auction),
    )


@auction_view(Role.MANAGER)
def discard(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        forms.Form(posted(request)),
        discarding.discard,
        heading="Discard the auction",
        done="The auction is discarded.",
        ask_reason=True,
        then="auction:home",
    )
