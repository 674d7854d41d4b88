"""A table is uploaded as a draft, so that the manager sees what was understood before anyone else does."""

import hashlib
import json

from django.core.files.base import ContentFile
from django.db import transaction

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock, jobs
from backbone.errors import DomainError
from documents.tables import DataTable, DateOrder, read_data_table, read_hourly_load
from documents.workbook import write_csv, write_xlsx
from reporting.public import selectors, summaries
from reporting.public.mailing import tell
from reporting.public.models import Dataset
from reporting.public.services.names import refuse_names
from reporting.public.services.postings import lock_standing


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
        table = read_data_table(content, date_order=date_order)
        summary = summaries.of_table(table)
    else:
        load = read_hourly_load(content, zone=auction.zone, date_order=date_order)
        table, summary = summaries.hours_as_table(load), summaries.of_load(load)
    csv = write_csv(table.as_sheet(title))
    dataset = Dataset(
        auction=auction,
        title=title,
        kind=kind,
        description=description,
        uploaded_at=clock.now(),
        notes=list(table.notes),
        summary=summary,
    )
    dataset.rows.save("rows", ContentFile(json.dumps(table.as_json()).encode()), save=False)
    dataset.csv.save("csv", ContentFile(csv), save=False)
    body = {"id": dataset.id, "title": title, "kind": kind, "csv_sha256": hashlib.sha256(csv).hexdigest()}
    with transaction.atomic():
        lock(auction)
        dataset.save()
        record.append(auction, "table-uploaded", body, actor=actor)
        jobs.enqueue(write_workbook, dataset_id=str(dataset.id))
    return dataset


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
        table = DataTable.from_json(json.load(stored))
    dataset.workbook.save("workbook", ContentFile(write_xlsx([table.as_sheet(dataset.title)])), save=False)
    dataset.save(update_fields=["workbook"])
