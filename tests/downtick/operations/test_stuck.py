from datetime import timedelta

import pytest
from prometheus_client.parser import text_string_to_metric_families

from backbone import clock, jobs
from backbone.models import WebProcess
from bidding.services import rounds
from downtick.operations import stuck
from downtick.operations.metrics import exposition
from harness.services import free_port
from tests.bidding.helpers import everyone_bids
from tests.support.live import Live


@pytest.fixture
def live(world, travel):
    live = Live(world, travel)
    everyone_bids(live)
    return live


def page(client, live, person, name):
    client.force_login(person)
    return client.get(live.world.url(name)).text


def metrics():
    samples = (sample for family in text_string_to_metric_families(exposition().decode()) for sample in family.samples)
    return {(sample.name, *sample.labels.values()): sample.value for sample in samples}


@pytest.mark.parametrize(("cause", "words"), [("worker", "worker-live restarted"), ("redis", "Redis restarted")])
def test_a_round_that_nobody_calculates_shows_with_its_cause(live, travel, client, settings, caplog, cause, words):
    if cause == "redis":
        settings.EMBEDDED, settings.REDIS_URL = False, f"redis://127.0.0.1:{free_port()}"
    travel(to=live.round.ends_at)
    rounds.settle(live.auction)
    travel(seconds=5)
    assert words in page(client, live, live.world.manager, "console:console")
    assert "stuck" not in page(client, live, live.world.bidder, "portal:floor")
    assert metrics()["downtick_overdue_seconds",] >= 5 and metrics()["downtick_stuck_auctions", cause] == 1
    stuck.log_stuck_auctions()
    assert f"Auction {live.auction.id} has been stuck" in caplog.text

    settings.EMBEDDED = True
    jobs.run_waiting()
    assert "is stuck" not in page(client, live, live.world.manager, "console:console")


def test_a_deadline_that_waits_for_timely_bids_says_so(live, travel, client):
    deadline = live.round.ends_at
    travel(to=deadline + timedelta(seconds=5))
    waiting = {str(live.auction.id): (deadline - timedelta(seconds=1)).isoformat()}
    WebProcess.objects.create(last_beat=clock.now() + timedelta(minutes=5), waiting=waiting)
    assert "still being stored" in page(client, live, live.world.manager, "console:console")
