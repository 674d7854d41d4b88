import uuid
from datetime import timedelta

from auction.models import Auction, Seat
from backbone import clock
from backbone.models import Job, Uptime
from backbone.queries import insert, insert_many, prepared, refresh, select


def columns(row):
    return {field.attname: getattr(row, field.attname) for field in row._meta.fields}


def test_plain_sql_gives_what_the_orm_does(world):
    def find(auction_id, code):
        return select(Seat, "WHERE auction_id = %s AND code = %s", auction_id, code, related="auction")

    for code in "AB":
        (found,), expected = find(world.auction.id, code), Seat.objects.get(code=code)
        assert (columns(found), columns(found.auction)) == (columns(expected), columns(expected.auction))
    assert find(uuid.uuid4(), "A") == find(world.auction.id, "A' OR '' = '") == []


def test_a_refreshed_row_has_new_columns_and_forgets_its_relations(world, django_assert_num_queries):
    seat = Seat.objects.select_related("auction").get(code="A")
    auction = Auction.objects.prefetch_related("seats").get()
    Seat.objects.update(initial_eligibility=1)
    Auction.objects.update(name="Renamed", holidays=["2031-01-02"])
    with django_assert_num_queries(2):
        refresh(seat), refresh(auction)
    assert columns(auction) == columns(Auction.objects.get())
    assert (seat.initial_eligibility, seat.auction.name) == (1, "Renamed")
    assert [each.initial_eligibility for each in auction.seats.all()] == [1, 1]


def test_a_prepared_query_reads_the_clock_at_each_call(db, travel):
    due = prepared(lambda name: Job.objects.filter(name=name, lease_until__lte=clock.now()))
    job = Job.objects.create(name="a", created_at=clock.now(), lease_until=clock.now() + timedelta(hours=1))
    assert due("a") == []
    travel(hours=2)
    assert due("a") == [job]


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
