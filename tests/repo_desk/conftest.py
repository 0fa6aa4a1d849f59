import pytest

from tests.repo_desk.market import stage


@pytest.fixture
def house(house):
    return stage(house)
