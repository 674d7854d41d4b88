"""A table's way into the data room: upload, preview, and then a draft to publish."""

from collections.abc import Iterator

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.actors import actor_of
from auction.access import Viewer
from auction.uploads import services as uploads
from auction.uploads.models import Upload
from auction.uploads.selectors import far_from, months_of
from auction.uploads.views import Destination
from backbone.formatting import moment
from documents.tables.examining import HOURLY_LOAD, TABLE
from reporting.public import selectors
from reporting.public.forms import PostingForm
from reporting.public.models import Dataset
from reporting.public.services import data_room
from reporting.public.services.names import refuse_names


def begin(request: HttpRequest, viewer: Viewer, form: PostingForm) -> Upload:
    values = form.cleaned_data
    if not values.get("allow_names"):
        refuse_names(viewer.auction, values["title"], values["description"])
    return uploads.begin(
        viewer=viewer,
        page=request.path,
        kind=TABLE if values["kind"] == Dataset.Kind.TABLE else HOURLY_LOAD,
        file=values["file"],
        options={"downloads": True},
        details={name: values[name] for name in ("title", "kind", "description")},
        choices={"date_order": values["date_order"]} if values["date_order"] else {},
    )


def destination(request: HttpRequest, viewer: Viewer) -> Destination:
    auction = viewer.auction

    def replaced(upload: Upload) -> list[Dataset]:
        return data_room.replaced_by(Dataset(auction=auction, title=upload.details["title"]))

    def effects(upload: Upload) -> Iterator[str]:
        yield "You see it next as visitors would, and can then publish it."
        for table in replaced(upload):
            yield f"Once published, it replaces the table of this title from {moment(table.published_at)}."

    def warnings(upload: Upload) -> Iterator[str]:
        same_kind = selectors.published(Dataset, auction).filter(kind=Dataset.Kind.AUCTION_LOAD)
        tables = [*replaced(upload), *(same_kind[:1] if upload.details["kind"] == Dataset.Kind.AUCTION_LOAD else [])]
        if upload.kind == HOURLY_LOAD and (held := next((table for table in tables if table.is_load), None)):
            months = (months_of(summary, auction.zone) for summary in (upload.summary, held.summary))
            yield from far_from(next(months), next(months), f"the table “{held.title}”")

    def accept(upload: Upload) -> HttpResponse:
        draft = data_room.prepare_draft(auction=auction, packed=upload.payload(), **upload.details)
        with uploads.accepting(upload):
            data_room.save_draft(actor=actor_of(request), draft=draft, source=upload.for_the_record)
        return redirect("public:manage-dataset", auction.id, draft.dataset.id)

    def intro(upload: Upload) -> str:
        return f"For the table “{upload.details['title']}”. {upload.details['description']}".strip()

    return Destination("Check the table", "Keep it as a draft", accept, effects, warnings, intro)
