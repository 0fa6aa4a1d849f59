import pytest

from portal.live import hub
from tests.bridge.market import stage
from tests.bridge.terminal import Terminal
from tests.live.conftest import host, watch  # noqa: F401


@pytest.fixture
def market(house, stages):
    return stages.reach(stage, house)


@pytest.fixture
def connect(market, watch, monkeypatch):  # noqa: F811
    """A terminal with these tables open. It opens any other when it first looks at it."""
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 0.5)

    def terminal(username, tables=("NEGDEALS", "ORDERS", "TRADES")):
        connected = Terminal(username, watch)
        for table in tables:
            connected.open(table)
        return connected

    return terminal
