import pytest

from clearing import reactions
from tests.daily_run.evenings import compute_dollar_and_shares


@pytest.fixture
def market(house, stages):
    with reactions.offline():
        stages.reach(compute_dollar_and_shares, house)
        yield house
