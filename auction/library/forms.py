"""Choosing a rulebook, and accepting our defaults."""

from typing import Any

from django import forms

from accounts.forms import LineField
from auction import rulebook
from auction.forms.rulebooks import RulebookForm
from auction.library.selectors import latest_versions
from auction.models import Program, Role
from auction.program_access import Sight
from auction.rulebook.comparing import differences
from backbone.files import UploadField
from documents.record.chain import digest

UPLOADED = ("uploaded", "The file that you uploaded")


class AddForm(forms.Form):
    title = LineField(max_length=100, help_text="Bidders see it on the Rules page.")
    source = forms.ChoiceField(
        label="Start from",
        help_text="A copy of another utility’s loses its citations, and those values are marked for you to review.",
    )
    upload = UploadField(label="Or upload a file", required=False, help_text="It is used in place of the choice above.")
    # A browser forgets a chosen file when the form comes back with an error.
    kept = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)

    def __init__(self, data: Any, files: Any, *, sight: Sight) -> None:
        super().__init__(data, files)
        self.fields["upload"].help_text += f" It keeps its citations if its utility is {sight.program.utility}."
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
            *([UPLOADED] if files or self.data.get("kept") else []),
            *((title, [(key, each[0]) for key, each in group.items()]) for title, group in groups.items() if group),
        ]
        self.mistakes: list[tuple[rulebook.Problem, str]] = []

    def clean(self) -> None:
        upload, source, kept = (self.cleaned_data.pop(name, None) for name in ("upload", "source", "kept"))
        if not upload and not source:
            return
        origin, text = (upload.name, "") if upload else self.sources.get(source, ("a file", kept or ""))
        try:
            text = rulebook.decode(upload.read(rulebook.MAX_BYTES + 1) if upload else text.encode())
            if upload:
                self.data = self.data.copy()  # type: ignore[attr-defined]
                self.data["source"], self.data["kept"] = UPLOADED[0], text
            rulebook.check(text)
        except rulebook.RulebookError as error:
            lines = dict(enumerate(text.split("\n"), 1))
            self.mistakes = [(problem, lines.get(problem.line or 0, "")[:200]) for problem in error.problems]
            self.add_error("upload" if upload else "source", "The rulebook has mistakes, which are listed above.")
        self.cleaned_data |= {"text": text, "note": f"From {origin}"}


class BaseForm(forms.Form):
    """Names the text that the person saw, so that nobody saves over a change unawares."""

    base = forms.CharField(widget=forms.HiddenInput)


def renew_base(form: forms.Form, base: str, advice: str) -> None:
    """Refuse a form that was opened before a change. It keeps what was typed, and sending it again saves that."""
    form.data = form.data.copy()  # type: ignore[attr-defined]
    form.data["base"] = base
    form.add_error(None, f"The rulebook has changed since you opened this page, so nothing is saved. {advice}")


def overwriting(current: str, typed: str) -> str:
    changes = "; ".join(map(str, differences(current, typed))) or "no value"
    return f"What you typed is kept. Sent again, it changes {changes}."


class TextForm(RulebookForm, BaseForm):
    def __init__(self, data: Any, files: Any, *, text: str) -> None:
        super().__init__(data, files, initial={"text": text, "base": digest(text)})

    def clean(self) -> None:
        super().clean()
        if not self.errors and self.cleaned_data["base"] != self.initial["base"]:
            renew_base(self, self.initial["base"], overwriting(self.initial["text"], self.cleaned_data["text"]))


class TakeForm(forms.Form):
    version = forms.ChoiceField(label="Rulebook", widget=forms.RadioSelect)

    def __init__(self, data: Any, *, program: Program) -> None:
        super().__init__(data)
        self.versions = {str(each.id): each for each in latest_versions(program)}
        self.fields["version"].choices = [(key, str(each)) for key, each in self.versions.items()]  # type: ignore[attr-defined]
