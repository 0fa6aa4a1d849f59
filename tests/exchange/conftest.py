import pytest

from tests.exchange.trading import stage


@pytest.fixture
def market(house):
    return stage(house)
