import pytest

from tests.support.world import signed_in


@pytest.fixture
def world(make_world):
    """Three products of 17, 17 and 16 tranches, with reservation prices and a secret floor in its rulebook."""
    return make_world("firstenergy")


@pytest.fixture
def manager(world):
    return signed_in(world.manager)
