import pytest

from tests.bidding.rfp.support import Rfp


@pytest.fixture
def rfp(travel):
    return Rfp(travel)
