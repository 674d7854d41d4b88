from typing import Any

from django import forms

from auction.access import Viewer
from auction.models import Role, Seat
from auction.selectors.messages import bidders_named
from auction.services.messaging import LONGEST_MESSAGE
from backbone.forms import TextField


class MessageForm(forms.Form):
    body = TextField(max_length=LONGEST_MESSAGE)
    anyway = forms.BooleanField(required=False, label="It gives no bidder away: send it", widget=forms.HiddenInput)

    def __init__(self, data: Any, *, viewer: Viewer, seat: Seat | None) -> None:
        super().__init__(data)
        self.viewer, self.seat = viewer, seat
        self.fields["body"].label = "Message to " + (
            "the auction manager" if viewer.seat else f"{seat} only" if seat else "all participants"
        )

    def clean(self) -> None:
        # Only the manager is asked: the question would tell a bidder who its rivals are.
        if self.viewer.role != Role.MANAGER or self.cleaned_data.get("anyway"):
            return
        if named := bidders_named(self.viewer.auction, self.cleaned_data.get("body", ""), apart_from=self.seat):
            self.fields["anyway"].widget = forms.CheckboxInput()
            self.add_error("body", f"This names {', '.join(named)}, and another bidder would read it.")
