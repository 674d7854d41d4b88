from django.db import transaction

from auction.models import RecordEntry
from backbone import clock
from tests.support.live import Live
from tests.support.snapshots import remembered


def test_a_copy_has_the_rows_and_the_time_of_the_first_and_none_of_its_later_changes(make_world, travel):
    built = []

    @remembered
    def start(travel):
        built.append(Live(make_world(products=1), travel))
        return built[0]

    with transaction.atomic():
        first = start(travel)
        rows, left = list(RecordEntry.objects.order_by("pk").values()), first.round.due_at - clock.now()
        first.bid("A", 20)
        first.world.seats.clear()
        transaction.set_rollback(True)
    copy = start(travel)
    assert len(built) == 1 and list(RecordEntry.objects.order_by("pk").values()) == rows
    assert copy.round.due_at - clock.now() > left * 0.9
    assert copy.auction is copy.world.auction and copy.bid("A", 20).confirmation
