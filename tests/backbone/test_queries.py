import uuid

import pytest
from django.db import transaction

from auction.models import Feed, Seat
from backbone import clock
from backbone.models import Job, Uptime
from backbone.queries import insert, insert_many, prepared


def columns(row):
    return {field.attname: getattr(row, field.attname) for field in row._meta.fields}


def test_a_prepared_query_gives_what_the_orm_does_for_each_argument(world):
    def build(auction_id, code):
        seats = Seat.objects.filter(code=code, auction_id=auction_id, initial_eligibility__gt=0)
        return seats.select_related("auction").select_for_update(of=("self",))

    find = prepared(build)
    with transaction.atomic():
        for auction_id, code in [(world.auction.id, "A"), (str(world.auction.id), "B")]:
            (found,), (expected,) = find(auction_id, code), build(auction_id, code)
            assert (columns(found), columns(found.auction)) == (columns(expected), columns(expected.auction))
        assert find(uuid.uuid4(), "A") == find(world.auction.id, "A' OR '' = '") == []
        Seat.objects.update(initial_eligibility=0)
        assert find(world.auction.id, "A") == []


def test_an_argument_that_cannot_be_replaced_is_refused(db):
    find = prepared(lambda start: Feed.objects.filter(audience__startswith=start))
    with pytest.raises(TypeError, match="exact lookup"):
        find("a")


def test_an_inserted_row_reads_back_the_same_and_can_be_saved_again(db):
    now = clock.now()
    job = Job(name="“%s” \\ '", arguments={"a": ['"', None]}, created_at=now, lease_until=now)
    for row in map(insert, (job, Uptime(started_at=now, last_beat=now))):
        assert columns(type(row).objects.get()) == columns(row)
        row.save()
        assert type(row).objects.count() == 1


def test_rows_inserted_together_read_back_the_same(db):
    now = clock.now()
    same = {"name": "“%s” \\ '", "created_at": now, "lease_until": now, "attempts": 2, "done_at": None}
    same["running_until"] = None
    rows = [{"id": uuid.UUID(int=n), "arguments": value, **same} for n, value in enumerate([[], {"a": ['"', None]}])]
    insert_many(Job, [])
    insert_many(Job, rows)
    assert list(Job.objects.order_by("id").values()) == rows
