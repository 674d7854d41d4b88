import pytest

from tests.bidding.authority.support import Firm
from tests.bidding.portal.support import second_round


@pytest.fixture
def live(make_world, travel):
    return second_round(make_world, travel)


@pytest.fixture
def firm(live):
    return Firm(live.world)
