import pytest

from tests.contracts.support import Deal


@pytest.fixture
def make_deal(make_world, travel):
    return lambda rules="aep-ohio": Deal(make_world, travel, rules)


@pytest.fixture
def deal(make_deal):
    """AEP Ohio offers 25 tranches of 1%."""
    return make_deal()
