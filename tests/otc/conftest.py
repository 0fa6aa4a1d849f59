import pytest

from clearing.queries.audit import first_difference


@pytest.fixture
def house(house):
    """Whatever a test did, the books must be right after it."""
    yield house
    assert first_difference() is None
