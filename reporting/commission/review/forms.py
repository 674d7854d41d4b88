from collections.abc import Collection
from typing import Any

from django import forms

from backbone.forms import TextField
from reporting.commission.selectors import CONDUCT, Findings

LONGEST_TEXT = 10_000


class FindingsForm(forms.Form):
    conduct = forms.ChoiceField(label="Conduct", choices=CONDUCT, widget=forms.RadioSelect)
    competitive = forms.ChoiceField(
        label="Competition",
        choices={"yes": "The bidding was competitive", "no": "The bidding was not competitive"},
        widget=forms.RadioSelect,
    )
    remarks = TextField(
        label="Problems and recommended sanctions",
        required=False,
        max_length=LONGEST_TEXT,
        rows=6,
        help_text="Only the commission and the manager read this.",
    )

    def __init__(self, data: Any = None, *, standing: Findings | None = None) -> None:
        initial = vars(standing) | {"competitive": "yes" if standing.competitive else "no"} if standing else None
        super().__init__(data, initial=initial)


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(
        choices={"accepted": "Accept the result", "rejected": "Reject the result"}, widget=forms.RadioSelect
    )
    grounds = TextField(
        max_length=LONGEST_TEXT,
        rows=5,
        help_text="Name the order and, for a rejection, the criterion or rule. Bidders and the public do not see this.",
    )
    understood = forms.BooleanField(
        label="I understand that this decision cannot be changed",
        error_messages={"required": "Check this box to decide."},
    )

    def __init__(self, data: Any = None, *, offered: Collection[str] = ("accepted", "rejected")) -> None:
        super().__init__(data)
        # Only the widget is narrowed: a late rejection must reach the service, which refuses it with both times.
        widget = self.fields["decision"].widget
        widget.choices = [choice for choice in widget.choices if choice[0] in offered]


class ReleaseForm(forms.Form):
    understood = forms.BooleanField(
        label="I understand that a release cannot be taken back",
        error_messages={"required": "Check this box to release."},
    )
