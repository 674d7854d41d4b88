import pytest

from tests.bidding.api.support import Program
from tests.bidding.portal.support import second_round


@pytest.fixture
def live(make_world, travel):
    return second_round(make_world, travel)


@pytest.fixture
def program(live):
    return Program(live.world)
