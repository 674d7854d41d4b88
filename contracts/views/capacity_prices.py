from decimal import Decimal
from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import Actor
from auction.access import Viewer, auction_view
from auction.commodities import TRANCHES
from auction.models import Auction, Role
from auction.services.changes import Effects, is_known
from auction.views.changing import change_page
from backbone.formatting import figure, money
from backbone.forms import posted
from contracts.forms.capacity_prices import ProxiesForm, RealPriceForm
from contracts.selectors.capacity_prices import announced_peak
from contracts.services import capacity_prices
from contracts.views.frame import act, bind, for_utility, url


@auction_view(Role.MANAGER, only=TRANCHES)
def announce(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def save(*, actor: Actor, auction: Auction, reason: str = "", **typed: Decimal | None) -> Effects:
        prices = {int(name.removeprefix("year-")): price for name, price in typed.items()}
        return capacity_prices.announce_proxies(actor=actor, auction=auction, prices=prices, reason=reason)

    return change_page(
        request,
        viewer,
        ProxiesForm(posted(request), auction=viewer.auction),
        save,
        heading="Announce a capacity proxy price",
        intro="Only for a delivery year whose PJM capacity price is not yet known, and before Part 2. "
        "Suppliers bid on the proxy, and their statements later settle the difference.",
        done="The capacity proxy price is announced.",
        ask_reason=is_known(viewer.auction),
    )


@for_utility
def enter_real(request: HttpRequest, viewer: Viewer, year: int) -> HttpResponse:
    price = get_object_or_404(viewer.auction.capacity_prices, year=year)
    since, mw = max(price.obligations.items(), default=(capacity_prices.first_day(viewer.auction, year), None))

    def doubts(form: forms.Form) -> list[str]:
        real, typed, peak = form.cleaned_data["real"], form.cleaned_data["mw"], announced_peak(viewer.auction)
        found = []
        if real != price.real and not price.proxy / 3 <= real <= price.proxy * 3:
            found.append(f"{money(real)} is far from the proxy of {money(price.proxy)} per MW-day.")
        if (usual := mw or peak) and not usual / 2 <= typed <= usual * 2:
            source = "the obligation last entered" if mw else "the whole load by the announced size of a tranche"
            found.append(f"{figure(typed, 1)} MW is far from {source}, {figure(usual, 1)} MW.")
        return found

    return act(
        request,
        bind(request, RealPriceForm, initial={"real": price.real, "mw": mw, "since": since}),
        partial(capacity_prices.enter_real_price, auction=viewer.auction, year=year),
        doubts=doubts,
        heading=f"The real capacity price for {price}",
        intro=f"The proxy was {money(price.proxy)} per MW-day. Each month’s statement settles the difference, and "
        "months already billed go on the next. Come back to correct a figure, or when the obligation changes.",
        button="Save",
        done="The capacity price is saved.",
        back=url(viewer, "market"),
    )
