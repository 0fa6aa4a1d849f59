import io
import json
import logging

import pytest

from portal.monitoring import pulses, readings
from portal.monitoring.lines import JsonLines, WholeLines
from portal.monitoring.serving import begin_serving
from tests.live.conftest import host, watch  # noqa: F401
from tests.monitoring.watching import TOKEN


@pytest.fixture(autouse=True)
def watched(monkeypatch):
    """Metrics are open, and a slow machine is not taken for an outage."""
    monkeypatch.setenv("NOVATE_METRICS_TOKEN", TOKEN)
    monkeypatch.setattr(readings, "PATIENCE_SECONDS", 60)


@pytest.fixture
def running(house, monkeypatch):
    """The usual market, whose worker, beat and tick are heard from for as long as the test takes."""
    ages = dict.fromkeys(pulses.PULSES, 0)
    monkeypatch.setattr("portal.monitoring.figures.pulse_ages", lambda: ages)
    return house


class Log(io.StringIO):
    def lines(self, **fields):
        return [line for line in map(json.loads, self.getvalue().splitlines()) if fields.items() <= line.items()]


@pytest.fixture
def log(house, caplog):
    """What a server would write in JSON from here on."""
    begin_serving()
    caplog.set_level(logging.INFO, "novate")
    handler = WholeLines(Log())
    handler.setFormatter(JsonLines())
    logging.root.addHandler(handler)
    yield handler.stream
    logging.root.removeHandler(handler)
