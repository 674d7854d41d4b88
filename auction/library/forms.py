"""Choosing a rulebook, and accepting our defaults."""

from typing import Any

from django import forms

from accounts.forms import LineField
from auction import rulebook
from auction.forms.rulebooks import RulebookForm
from auction.library.selectors import latest_versions
from auction.models import Program, Role
from auction.program_access import Sight
from backbone.files import UploadField


class AddForm(forms.Form):
    title = LineField(max_length=100, help_text="Bidders see it on the Rules page.")
    source = forms.ChoiceField(
        label="Start from",
        help_text="A copy of another utility’s loses its citations, and those values are marked for you to review.",
    )
    upload = UploadField(label="Or upload a file", required=False, help_text="It is used in place of the choice above.")

    def __init__(self, data: Any, files: Any, *, sight: Sight) -> None:
        super().__init__(data, files)
        own = [each for each in sight.auctions if sight.role_in(each) == Role.MANAGER]
        groups = {
            "This library": {f"library:{each.id}": (str(each), each.text) for each in latest_versions(sight.program)},
            "Built in": {
                f"builtin:{name}": (rulebook.builtin(name).title, rulebook.builtin_text(name))
                for name in rulebook.builtin_names()
            },
            "An auction’s rulebook": {f"auction:{each.id}": (each.name, each.rulebook_text) for each in own},
        }
        self.sources = {key: source for group in groups.values() for key, source in group.items()}
        self.fields["source"].choices = [  # type: ignore[attr-defined]
            (title, [(key, source[0]) for key, source in group.items()]) for title, group in groups.items() if group
        ]
        self.mistakes: list[tuple[rulebook.Problem, str]] = []

    def clean(self) -> None:
        upload, source = self.cleaned_data.pop("upload", None), self.cleaned_data.pop("source", None)
        if not upload and not source:
            return
        origin, text = (upload.name, "") if upload else self.sources[source]
        try:
            text = rulebook.check(text or rulebook.decode(upload.read(rulebook.MAX_BYTES + 1))).text
        except rulebook.RulebookError as error:
            self.mistakes = [(problem, "") for problem in error.problems]
            self.add_error("upload" if upload else "source", "The rulebook has mistakes, which are listed above.")
        self.cleaned_data |= {"text": text, "note": f"From {origin}"}


class BaseForm(forms.Form):
    """Names the text that the person saw, so that nobody saves over a change unawares."""

    base = forms.CharField(widget=forms.HiddenInput)


class TextForm(RulebookForm, BaseForm):
    pass


class TakeForm(forms.Form):
    version = forms.ChoiceField(label="Rulebook", widget=forms.RadioSelect)

    def __init__(self, data: Any, *, program: Program) -> None:
        super().__init__(data)
        self.versions = {str(each.id): each for each in latest_versions(program)}
        self.fields["version"].choices = [(key, str(each)) for key, each in self.versions.items()]  # type: ignore[attr-defined]
