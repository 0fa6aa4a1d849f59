import logging

import pytest

from tests.hostile.sweeping import DEPTH, Faults


@pytest.fixture
def faults(request, monkeypatch):
    """A deep run prints what it has tried."""
    handler = Faults()
    monkeypatch.setattr(logging.getLogger(), "handlers", [handler])
    yield handler
    if DEPTH:
        print(f"\n{request.node.name}: {handler.tried} tried, {handler.passed} passed\n{handler.report()}")
