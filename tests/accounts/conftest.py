import pytest
from django.core.cache import cache

from downtick.settings import accounts as production


@pytest.fixture(autouse=True)
def as_in_production(db, settings):
    settings.CACHES = production.CACHES
    settings.SECOND_FACTOR_FOR_OFFICIALS = production.SECOND_FACTOR_FOR_OFFICIALS
    cache.clear()
