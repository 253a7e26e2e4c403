import shutil
from contextlib import closing

import pytest

from tests.services import Redis


@pytest.fixture
def redis():
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on the PATH")
    with closing(Redis()) as running:
        yield running


@pytest.fixture
def cluster(laptop, postgres, redis):
    """The same for Celery."""
    return laptop | {"HCRLAB_DATABASE_URL": postgres.new_database(), "HCRLAB_BROKER_URL": redis.url}
