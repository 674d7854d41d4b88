from decimal import Decimal

import pytest

from contracts.services import market
from tests.contracts.support import JUNE, Deal, at
from tests.support.snapshots import remembered


@pytest.fixture
def make_deal(make_world, travel):
    return lambda rules="aep-ohio", **options: Deal(make_world, travel, rules, **options)


@pytest.fixture
@remembered
def deal(make_deal):
    """AEP Ohio: A, B and C have signed for 10, 9 and 6 tranches at $60."""
    return make_deal().close().decide().sign()


@pytest.fixture
def june(deal, travel):
    """A's statement, issued on July 3 and due on July 21. Late payments bear 0.01% a day."""
    travel(to=at(2031, 7, 3, 10))
    deal.do(market.enter_rate, kind="overdue", since=JUNE, percent=Decimal("3.6"))
    return deal.bill(JUNE)
