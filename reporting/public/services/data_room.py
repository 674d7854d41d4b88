"""A table is uploaded as a draft, so that the manager sees what was understood before anyone else does."""

import hashlib
from typing import Any, NamedTuple

from django.core.files.base import ContentFile
from django.db import transaction

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock, jobs
from backbone.child_process import run_in_child
from backbone.errors import DomainError
from documents.tables import DateOrder, read_data_table, read_hourly_load, summaries
from reporting.public import selectors
from reporting.public.mailing import tell
from reporting.public.models import Dataset
from reporting.public.services.names import refuse_names
from reporting.public.services.postings import lock_standing


class Draft(NamedTuple):
    dataset: Dataset
    csv_sha256: str


def upload_table(
    *,
    actor: Actor,
    auction: Auction,
    title: str,
    kind: str,
    content: bytes,
    description: str = "",
    date_order: DateOrder | None = None,
    allow_names: bool = False,
) -> Dataset:
    """Raises TableError. Reading takes seconds, so it happens before the transaction and the auction's lock."""
    if not allow_names:
        refuse_names(auction, title, description)
    if kind == Dataset.Kind.TABLE:
        packed = summaries.for_data_room(read_data_table(content, date_order=date_order))
    else:
        packed = summaries.for_data_room(read_hourly_load(content, zone=auction.zone, date_order=date_order))
    draft = prepare_draft(auction=auction, packed=packed, title=title, kind=kind, description=description)
    save_draft(actor=actor, draft=draft, source={})
    return draft.dataset


def prepare_draft(*, auction: Auction, packed: dict[str, Any], title: str, kind: str, description: str) -> Draft:
    """Write the files of what `summaries.for_data_room` gave. No lock is held meanwhile."""
    dataset = Dataset(
        auction=auction,
        title=title,
        kind=kind,
        description=description,
        uploaded_at=clock.now(),
        notes=list(packed["notes"]),
        summary=packed["summary"],
    )
    csv = packed["csv"].encode()
    dataset.rows.save("rows", ContentFile(packed["rows"].encode()), save=False)
    dataset.csv.save("csv", ContentFile(csv), save=False)
    return Draft(dataset, hashlib.sha256(csv).hexdigest())


@transaction.atomic
def save_draft(*, actor: Actor, draft: Draft, source: dict[str, Any]) -> None:
    """`source` names the uploaded file and the choices with which it was read."""
    dataset = draft.dataset
    lock(dataset.auction)
    dataset.save()
    body = {"id": dataset.id, "title": dataset.title, "kind": dataset.kind, "csv_sha256": draft.csv_sha256}
    record.append(dataset.auction, "table-uploaded", body | source, actor=actor)
    jobs.enqueue(write_workbook, dataset_id=str(dataset.id))


def replaced_by(draft: Dataset) -> list[Dataset]:
    others = selectors.published(Dataset, draft.auction).exclude(pk=draft.pk).defer("summary")
    return [other for other in others if other.title.casefold() == draft.title.casefold()]


@transaction.atomic
def publish_table(*, actor: Actor, dataset: Dataset) -> None:
    """It takes the place of a published table of the same title."""
    lock_standing(dataset)
    if dataset.published_at:
        raise DomainError("This table is already published.")
    replaced = [other.id for other in replaced_by(dataset)]
    dataset.published_at = clock.now()
    dataset.save(update_fields=["published_at"])
    Dataset.objects.filter(pk__in=replaced).update(withdrawn_at=dataset.published_at)
    body = {"id": dataset.id, "title": dataset.title, "replaces": replaced}
    record.append(dataset.auction, "table-published", body, actor=actor)
    news = "Updated data" if replaced else "New data"
    tell(dataset.auction, f"{news}: {dataset.title}", dataset.description, "public:data")


@transaction.atomic
def discard_draft(*, actor: Actor, dataset: Dataset) -> None:
    lock_standing(dataset)
    if dataset.published_at:
        raise DomainError("This table has been published in the meantime. Withdraw it instead.")
    dataset.withdrawn_at = record.append(dataset.auction, "table-discarded", {"id": dataset.id}, actor=actor).at
    dataset.save(update_fields=["withdrawn_at"])


def write_workbook(*, dataset_id: str) -> None:
    dataset = Dataset.objects.get(pk=dataset_id)
    if dataset.workbook or dataset.withdrawn_at:
        return
    with dataset.rows.open("rb") as stored:
        workbook = run_in_child(summaries.as_workbook, stored.read(), dataset.title)
    dataset.workbook.save("workbook", ContentFile(workbook), save=False)
    dataset.save(update_fields=["workbook"])
