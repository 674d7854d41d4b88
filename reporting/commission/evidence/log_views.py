from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from auction.access import OVERSEERS, Viewer, auction_view
from backbone.files import download
from documents.workbook import write_csv
from reporting.commission.evidence.log import Log

PAGE_LENGTH = 100


class FilterForm(forms.Form):
    """It offers only what the log holds."""

    q = forms.CharField(label="Search", max_length=200, required=False, widget=forms.SearchInput)

    def __init__(self, data: Any, log: Log) -> None:
        super().__init__(data)
        steps = sorted({line.step for line in log.lines if line.step})
        self._offer("bidder", "Bidder", _by_label(log.companies))
        if steps:
            self._offer("step", log.auction.procedure.step.capitalize(), [(str(n), str(n)) for n in steps])
        self._offer("person", "Person", _by_label({line.person: line.person for line in log.lines}))
        self._offer("kind", "Kind", _by_label({line.kind: line.title for line in log.lines}))

    def _offer(self, name: str, label: str, choices: list[tuple[str, str]]) -> None:
        refusal = {"invalid_choice": "No entry that can be shown has this. Choose another."}
        options = [("", "All"), *choices]
        self.fields[name] = forms.ChoiceField(label=label, choices=options, required=False, error_messages=refusal)


@auction_view(*OVERSEERS)
@require_safe
def log_page(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    log = Log(viewer.auction)
    return _page(request, log, FilterForm(request.GET, log))


@auction_view(*OVERSEERS)
@require_safe
def log_file(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    log = Log(viewer.auction)
    form = FilterForm(request.GET, log)
    if not form.is_valid():
        return _page(request, log, form)
    return download(write_csv(log.sheet(log.matching(**form.cleaned_data))), "log.csv")


def _page(request: HttpRequest, log: Log, form: FilterForm) -> HttpResponse:
    lines = log.matching(**form.cleaned_data) if form.is_valid() else []
    page = Paginator(lines[::-1], PAGE_LENGTH).get_page(request.GET.get("page"))
    return render(request, "evidence/log.html", {"form": form, "log": log, "page": page})


def _by_label(choices: dict[str, str]) -> list[tuple[str, str]]:
    return sorted(choices.items(), key=lambda choice: choice[1].casefold())
