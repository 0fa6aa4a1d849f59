import pytest

from clearing import reactions
from tests.daily_run.evenings import compute_dollar_and_shares


@pytest.fixture
def market(house):
    with reactions.offline():
        compute_dollar_and_shares(house)
        yield house
