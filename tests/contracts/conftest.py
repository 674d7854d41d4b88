import pytest

from tests.contracts.support import Deal


@pytest.fixture
def make_deal(make_world, travel):
    return lambda rules="aep-ohio", **options: Deal(make_world, travel, rules, **options)


@pytest.fixture
def deal(make_deal):
    """AEP Ohio: A, B and C have signed for 10, 9 and 6 tranches at $60."""
    return make_deal().close().decide().sign()
