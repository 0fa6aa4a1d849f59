import pytest

from tests.repo.lending import stage


@pytest.fixture
def market(house):
    return stage(house)
