import pytest

from tests.bidding.capacity.support import Kind, Market
from tests.support.snapshots import remembered


@pytest.fixture
@remembered
def market(db):
    """A has a 300 MW unit that costs $80, and B has demand response worth 309.4 MW. The window is not open yet."""
    market = Market()
    market.unit = market.resource("A", "Unit 1", 300, cost=80)
    market.stores = market.resource("B", "Stores", 300, Kind.DEMAND)
    return market


@pytest.fixture
def opened(market):
    market.open()
    return market
