"""The manager's controls."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from django.http import Http404, HttpRequest, HttpResponse

from accounts.actors import Actor, actor_of
from applications.selectors.readiness import why_opening_is_early
from auction.access import Viewer
from auction.models import Auction, Role
from auction.services.changes import Effects, is_known
from auction.services.omissions import steps_not_done
from auction.views.changing import change_page
from backbone.formatting import counted
from backbone.forms import posted
from bidding.rfp import selectors
from bidding.rfp.forms import BenchmarksForm, RemovalForm
from bidding.rfp.services import removal, windows
from bidding.rfp.services.benchmarks import set_benchmarks
from bidding.rfp.views.home import rfp_view
from bidding.window_pages import OpeningForm, WindowControls, form_page

CONTROLS = WindowControls(windows.KEEPER)
for_manager = rfp_view(Role.MANAGER)


@for_manager
def benchmarks(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if selectors.rules_of(viewer.auction).benchmark == "none":
        raise Http404

    def save(*, actor: Actor, auction: Auction, reason: str = "", **typed: Decimal) -> Effects:
        prices = {name.removeprefix("price-"): price for name, price in typed.items()}
        return set_benchmarks(actor=actor, auction=auction, prices=prices, reason=reason)

    return change_page(
        request,
        viewer,
        BenchmarksForm(posted(request), auction=viewer.auction, user=viewer.user),
        save,
        ask_reason=is_known(viewer.auction),
        heading="Set the benchmark",
        intro="The first window buys only below it. For low-income supply, it is the standard offer's price.",
        button="Set the benchmark",
        done="The benchmark is set.",
    )


@for_manager
def open_first(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    effects = [
        f"{counted(viewer.auction.seats.count(), 'bidder')} can bid at once.",
        "The rules, products, benchmarks and bidders can no longer change, and the lottery's seed is drawn.",
    ]
    form = _opening_form(request, viewer)
    form.asking_about(*steps_not_done(viewer.auction), why_opening_is_early(viewer.auction))
    return _opening(request, viewer, form, partial(windows.open_first, ask_for_omissions=True), "window", effects)


@for_manager
def open_supplemental(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    effects = [
        "Every bidder with eligibility left can bid at once, for what the first window left. No benchmark applies."
    ]
    return _opening(
        request, viewer, _opening_form(request, viewer), windows.open_supplemental, "supplemental window", effects
    )


@for_manager
def remove_bidder(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return form_page(
        request,
        viewer,
        RemovalForm(posted(request), auction=viewer.auction),
        lambda data: removal.remove_bidder(actor=actor_of(request), auction=viewer.auction, **data),
        back="rfp:home",
        heading="Remove a bidder",
        effects=[
            "It can no longer make, change or withdraw a bid, in any window. This cannot be undone.",
            "A bid that it has confirmed still binds it, and may win.",
            "It is told privately. No other bidder is told.",
        ],
        button="Remove the bidder",
        danger=True,
        done="The bidder is removed.",
    )


def _opening_form(request: HttpRequest, viewer: Viewer) -> OpeningForm:
    return OpeningForm(posted(request), initial={"closes_at": windows.usual_close(viewer.auction)})


def _opening(
    request: HttpRequest, viewer: Viewer, form: OpeningForm, service: Callable[..., object], name: str, effects: Effects
) -> HttpResponse:
    return form_page(
        request,
        viewer,
        form,
        lambda data: service(actor=actor_of(request), auction=viewer.auction, **data),
        back="rfp:home",
        heading=f"Open the {name}",
        effects=[*effects, "You can extend it later, but not shorten it."],
        button=f"Open the {name}",
        done=f"The {name} is open.",
    )
