import pytest

from tests.support.live import Live
from tests.support.snapshots import remembered


@pytest.fixture
@remembered
def live(make_world, travel):
    """Round 1 of firstenergy-2008 with one product: a target of 38 at $75.00, and three bidders of 30."""
    return Live(make_world(products=1, eligibility=[30, 30, 30]), travel)


@pytest.fixture
def control(live):
    return {"actor": live.world.actor, "auction": live.auction, "reason": "For the test"}
