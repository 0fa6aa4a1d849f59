import pytest

from tests.admin.desk import Desk


@pytest.fixture
def operator(house):
    return Desk(house.browser("operator"))


@pytest.fixture
def risk(house):
    return Desk(house.browser("risk"))
