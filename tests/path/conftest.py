import pytest

from clearing import reactions


@pytest.fixture
def offline():
    """No worker is woken, so the test delivers the tasks itself."""
    with reactions.offline():
        yield
