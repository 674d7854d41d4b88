"""The manager's pages for a sealed window, whatever is bid in it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any, Self

from django import forms
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from accounts.actors import actor_of
from applications.views import pages
from auction.access import Viewer
from auction.services import lifecycle
from backbone import clock
from backbone.formatting import moment
from backbone.forms import MomentField, ReasonForm, TextField, posted
from bidding.window import SealedWindow, WindowKeeper, not_made_good, time_lost


class OpeningForm(forms.Form):
    closes_at = MomentField(label="The window closes at")

    def asking_about(self, *warnings: str) -> Self:
        if warning := " ".join(filter(None, warnings)):
            label = "Reason to open anyway"
            self.fields["reason"] = TextField(label=label, rows=2, max_length=1000, required=False, help_text=warning)
        return self


class DeadlineForm(OpeningForm, ReasonForm):
    field_order = ["closes_at"]


def form_page(
    request: HttpRequest,
    viewer: Viewer,
    form: forms.Form,
    act: Callable[[dict[str, Any]], object],
    *,
    back: str,
    **page: Any,
) -> HttpResponse:
    """`back` is a route. `page` has done, heading and button, and perhaps template, intro, effects and danger."""
    return pages.form_page(request, form, act, back=reverse(back, args=[viewer.auction.id]), **page)


@dataclass(frozen=True)
class WindowControls:
    """Views, for a format to put behind its own `auction_view`."""

    keeper: WindowKeeper[Any]

    def extend(self, request: HttpRequest, viewer: Viewer) -> HttpResponse:
        current = self.keeper.unclosed(viewer.auction)
        suggested = _full_length(current) if current else None
        effects = [f"Every {self.keeper.party} is told the new time."]
        if not_made_good(current):
            effects.append(f"A close at {moment(suggested)} or later makes up for the outages so far.")
        form = DeadlineForm(posted(request), initial={"closes_at": suggested})
        page = self._page(request, viewer, form, self.keeper.extend, effects)
        return page(heading="Extend the window", button="Extend the window", done="The window is extended.")

    def call_timeout(self, request: HttpRequest, viewer: Viewer) -> HttpResponse:
        noun = self.keeper.noun
        effects = [
            f"No {noun} is taken, and the window does not close, until you reopen it.",
            f"Confirmed {noun}s stand.",
        ]
        page = self._page(request, viewer, ReasonForm(posted(request)), self.keeper.call_timeout, effects)
        return page(heading="Call a time-out", button="Call the time-out", done="The time-out has begun.")

    def resume(self, request: HttpRequest, viewer: Viewer) -> HttpResponse:
        current, in_an_hour = self.keeper.unclosed(viewer.auction), clock.now() + timedelta(hours=1)
        suggested = max(in_an_hour, _full_length(current)) if current else in_an_hour
        noun, parties = self.keeper.noun, f"{self.keeper.party.capitalize()}s"
        effects = [f"{parties} can {noun} again until the time that you give. Confirmed {noun}s stand."]
        form = DeadlineForm(posted(request), initial={"closes_at": suggested})
        page = self._page(request, viewer, form, self.keeper.resume, effects)
        return page(heading="Reopen the window", button="Reopen the window", done="The window is open again.")

    def close_early(self, request: HttpRequest, viewer: Viewer) -> HttpResponse:
        if not settings.DEMO:
            raise Http404
        effects = [
            f"No more {self.keeper.noun}s are taken. Only the demo allows this: a real window runs to its deadline."
        ]
        page = self._page(request, viewer, forms.Form(posted(request)), self.keeper.close_early, effects)
        return page(heading="Close the window now", button="Close the window", done="The window has closed.")

    def cancel(self, request: HttpRequest, viewer: Viewer) -> HttpResponse:
        effects = [
            "The auction ends for good, and nothing is awarded. Everyone is told.",
            f"Sealed {self.keeper.noun}s stay sealed.",
        ]
        page = self._page(request, viewer, ReasonForm(posted(request)), lifecycle.cancel, effects)
        return page(
            heading="Cancel the auction", button="Cancel the auction", danger=True, done="The auction is canceled."
        )

    def _page(
        self, request: HttpRequest, viewer: Viewer, form: forms.Form, service: Callable[..., None], effects: list[str]
    ) -> Callable[..., HttpResponse]:
        def act(data: dict[str, Any]) -> None:
            service(actor=actor_of(request), auction=viewer.auction, **data)

        return partial(form_page, request, viewer, form, act, back=self.keeper.notices.home, effects=effects)


def _full_length(current: SealedWindow) -> datetime:
    """The close that gives back the time lost to outages. It is rounded up, since the field drops seconds."""
    close = current.closes_at + time_lost(current)
    minute = close.replace(second=0, microsecond=0)
    return close if close == minute else minute + timedelta(minutes=1)
