import pytest

from tests.bidding.portal.support import Trader, second_round


@pytest.fixture
def live(make_world, travel):
    return second_round(make_world, travel)


@pytest.fixture
def trader(live):
    return Trader(live)
