from typing import Any

from django import forms

from accounts.forms import LineField
from auction import rulebook
from backbone.files import UploadField


class RulebookForm(forms.Form):
    """A rulebook that is typed or uploaded. An upload lands in the text area, where its mistakes can be put right."""

    text = forms.CharField(
        label="Rulebook",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 24, "class": "rulebook", "spellcheck": "false", "wrap": "off"}),
    )
    upload = UploadField(label="Or upload a file", required=False, help_text="It replaces the text above.")

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.mistakes: list[tuple[rulebook.Problem, str]] = []

    def clean(self) -> None:
        upload = self.cleaned_data.pop("upload", None)
        if self.has_error("upload") or self.has_error("text"):
            return
        try:
            text = rulebook.decode(
                upload.read(rulebook.MAX_BYTES + 1) if upload else self.cleaned_data["text"].encode()
            )
        except rulebook.RulebookError as error:
            self.add_error("upload" if upload else "text", error.problems[0].message)
            return
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["text"] = self.cleaned_data["text"] = text
        if not text.strip():
            self.add_error("text", "Paste a rulebook here, or upload one.")
            return
        try:
            rulebook.check(text)
        except rulebook.RulebookError as error:
            lines = dict(enumerate(text.split("\n"), 1))
            self.mistakes = [(problem, lines.get(problem.line or 0, "")[:200]) for problem in error.problems]
            self.add_error("text", "The rulebook has mistakes, which are listed above.")


class NameForm(forms.Form):
    name = LineField(label="Name of the auction", help_text="Bidders and the public see it.")


class BuiltinForm(NameForm):
    rulebook = forms.ChoiceField(
        widget=forms.RadioSelect,
        choices=lambda: [(name, rulebook.builtin(name).title) for name in rulebook.builtin_names()],
        help_text="You can edit the auction’s copy until it opens.",
    )


class OwnRulebookForm(NameForm, RulebookForm):
    field_order = ["name"]
