import pytest

from clearing import reactions
from tests.what_if.market import enrich


@pytest.fixture(autouse=True)
def _offline():
    """No worker is woken, so a test runs its own sessions."""
    with reactions.offline():
        yield


@pytest.fixture
def rich(house, stages):
    return stages.reach(enrich, house)
