"""A small file is read within its request. Any other goes to a job, which reads it in a process of its own."""

import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import partial
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F, QuerySet

from auction.access import Viewer
from auction.uploads.models import RememberedChoices, Upload
from auction.uploads.selectors import owner_of
from backbone import clock, jobs
from backbone.child_process import ChildFailed, run_in_child
from backbone.errors import DomainError
from backbone.files import private_name
from documents.cells import clean_text
from documents.tables.choices import TooLong
from documents.tables.examining import Examined, Task, examine

QUICK_BYTES = 100_000
QUICK_CELLS = 10_000  # About a tenth of a second's work.
KEPT_FOR = timedelta(days=1)
GIVEN_UP = "Reading the file took too long or too much memory. Save just the table as CSV, or split it up."

logger = logging.getLogger(__name__)


class Superseded(Exception):
    """The upload is gone, or is being read with newer choices."""


def begin(
    *,
    viewer: Viewer,
    page: str,
    kind: str,
    file: UploadedFile,
    options: dict[str, Any] | None = None,
    details: dict[str, Any] | None = None,
    choices: dict[str, Any] | None = None,
) -> Upload:
    """It takes the place of what the same person last sent to this page."""
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    upload = Upload(
        auction=viewer.auction,
        owner=owner_of(viewer),
        uploaded_by=viewer.user,
        uploaded_at=clock.now(),
        page=page,
        kind=kind,
        filename=clean_text(file.name or ""),
        sha256=digest.hexdigest(),
        options={"zone": str(viewer.auction.zone), **(options or {})},
        details=details or {},
        choices=choices or {},
    )
    upload.file.save("upload", file, save=False)
    _delete(Upload.objects.filter(uploaded_by=viewer.user, page=page))
    upload.save()
    _start(upload)
    return upload


def choose(*, upload: Upload, choices: dict[str, Any]) -> None:
    """Read the same file again."""
    waiting = Upload.objects.filter(pk=upload.pk).exclude(state=Upload.State.ACCEPTED)
    if waiting.update(
        choices=choices, is_remembered=False, number=F("number") + 1, state=Upload.State.READING, percent=0
    ):
        upload.refresh_from_db()
        _start(upload)


def _start(upload: Upload) -> None:
    if upload.file.size <= QUICK_BYTES:
        with suppress(TooLong):
            _keep(upload, examine(_content(upload), _task(upload, most_cells=QUICK_CELLS)))
            upload.refresh_from_db()
            return
    with transaction.atomic():
        jobs.enqueue(read_in_background, upload_id=str(upload.id), number=upload.number)


def read_in_background(*, upload_id: str, number: int) -> None:
    upload = Upload.objects.filter(pk=upload_id, number=number, state=Upload.State.READING).first()
    if upload is None:
        return
    try:
        examined = run_in_child(examine, _content(upload), _task(upload), progress=partial(_advance, upload))
    except Superseded:
        return
    except ChildFailed:
        logger.exception("Upload %s could not be read", upload_id)
        examined = Examined(upload.choices, outcome={"causes": [GIVEN_UP], "problems": [{"cause": GIVEN_UP}]})
    _keep(upload, examined)


def _content(upload: Upload) -> bytes:
    with upload.file.open("rb") as stored:
        return stored.read()


def _task(upload: Upload, most_cells: int | None = None) -> Task:
    memories = RememberedChoices.objects.filter(owner=upload.owner, kind=upload.kind)
    remembered = dict(memories.values_list("header", "choices")) if upload.number == 1 else None
    return Task(upload.kind, upload.options, upload.choices, remembered, most_cells)


def _this_reading(upload: Upload) -> QuerySet[Upload]:
    return Upload.objects.filter(pk=upload.pk, number=upload.number, state=Upload.State.READING)


def _advance(upload: Upload, share: float) -> None:
    if share * 100 >= upload.percent + 5:
        upload.percent = int(share * 100)
        if not _this_reading(upload).update(percent=upload.percent):
            raise Superseded


def _keep(upload: Upload, examined: Examined) -> None:
    name = default_storage.save(private_name(upload, ""), ContentFile(examined.payload)) if examined.payload else ""
    kept = _this_reading(upload).update(
        state=Upload.State.READ if name else Upload.State.REFUSED,
        choices=examined.choices,
        header=examined.header or upload.header,
        is_remembered=examined.is_remembered,
        outcome=examined.outcome,
        result=name,
    )
    if stale := upload.result.name if kept else name:
        default_storage.delete(stale)


@contextmanager
def accepting(upload: Upload) -> Iterator[None]:
    """Store what was read within this block. It runs once, for the reading that was shown, or not at all."""
    with transaction.atomic():
        shown = Upload.objects.filter(pk=upload.pk, number=upload.number, state=Upload.State.READ)
        if not shown.update(state=Upload.State.ACCEPTED, file="", result="", outcome={}):
            raise DomainError("A colleague has changed or accepted this upload in the meantime.")
        yield
        memory: dict[str, Any] = {"owner": upload.owner, "kind": upload.kind, "header": upload.header}
        if upload.choices:
            RememberedChoices.objects.update_or_create(**memory, defaults={"choices": upload.choices})
        else:
            RememberedChoices.objects.filter(**memory).delete()
        transaction.on_commit(partial(_delete_files, upload))


def discard(*, upload: Upload) -> None:
    _delete(Upload.objects.filter(pk=upload.pk).exclude(state=Upload.State.ACCEPTED))


def forget_old() -> None:
    _delete(Upload.objects.filter(uploaded_at__lt=clock.now() - KEPT_FOR))


def _delete(uploads: QuerySet[Upload]) -> None:
    for upload in uploads.only("file", "result"):
        upload.delete()
        _delete_files(upload)


def _delete_files(upload: Upload) -> None:
    for name in filter(None, (upload.file.name, upload.result.name)):
        default_storage.delete(name)
