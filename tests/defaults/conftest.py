import pytest

from tests.defaults.failing import stage


@pytest.fixture
def market(house):
    return stage(house)
