from django.test import Client
from redis import Redis

from portal import health
from portal.tasks.tick import tick


def test_the_market_is_healthy_only_once_it_ticks_and_while_redis_answers(house, monkeypatch, tmp_path):
    def failing_parts():
        response = Client().get("/healthz")
        return response.status_code, [part for part, works in response.json().items() if not works]

    assert failing_parts() == (503, ["worker_and_beat"])
    tick()
    assert failing_parts() == (200, [])
    monkeypatch.setattr(health, "redis_client", lambda: Redis(unix_socket_path=str(tmp_path / "none"), retry=None))
    assert failing_parts() == (503, ["redis"])
