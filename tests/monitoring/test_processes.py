"""The real web server, worker and beat, with a Redis of their own that wants a password."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from redis import Redis
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from portal.launcher.programs import provide_redis
from portal.launcher.serving import children_of_market
from portal.launcher.supervisor import Child, running_children
from portal.launcher.web_address import WebAddress
from portal.monitoring import pulses
from portal.scratch import url_of
from tests.api.program import OFFER, Program
from tests.monitoring.watching import TOKEN

REDIS_PASSWORD = "a-password-for-redis"
ROOT = Path(__file__).resolve().parents[2]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(is_so):
    deadline = time.monotonic() + 180
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_each_process_logs_json_with_no_secret_and_is_missed_when_it_stops(house, database, monkeypatch, tmp_path):
    address, port, log = WebAddress("127.0.0.1", free_port()), free_port(), tmp_path / "log"
    options = f"--port {port} --bind 127.0.0.1 --requirepass {REDIS_PASSWORD} --dir {tmp_path} --logfile redis.log"
    server = Child("Redis", [str(provide_redis()), *options.split(), "--save", ""])
    variables = {
        "DATABASE_URL": url_of(database),
        "REDIS_URL": f"redis://:{REDIS_PASSWORD}@127.0.0.1:{port}/0",
        "NOVATE_HOME": tmp_path,
        "NOVATE_LOG_FORMAT": "json",
        "PYTHONPATH": ROOT,
        "PYTHONWARNINGS": "ignore:You're running the worker with superuser",  # as the launcher has it
    }
    for name, value in variables.items():
        monkeypatch.setenv(name, str(value))
    (tmp_path / "real").mkdir()
    _web, worker, beat = children = children_of_market(address)
    headers = Program("alfa.dealer").headers | {"Content-Type": "application/json"}
    token = headers["Authorization"].split()[1]

    def offer(key):
        sent = Request(f"{address.url}api/v1/offers/", json.dumps(OFFER).encode(), headers | {"Idempotency-Key": key})
        build_opener(ProxyHandler({})).open(sent).close()

    def is_said(*parts):
        return all(part in (address.health_problem() or "") for part in parts)

    def forget_pulses():
        """As if the time that silence is borne had passed."""
        Redis.from_url(variables["REDIS_URL"]).delete(*map(pulses.key_of, ("worker", "beat")))

    with ExitStack() as stack:
        monkeypatch.setattr(sys, "stderr", stream := stack.enter_context(log.open("a")))
        real_popen = subprocess.Popen
        monkeypatch.setattr(subprocess, "Popen", lambda *terms, **more: real_popen(*terms, **more | {"stderr": stream}))
        stack.enter_context(running_children([server, *children]))
        until(lambda: address.health_problem() is None)
        offer("first")
        with suppress(InvalidStatus), connect(f"ws://127.0.0.1:{address.port}/ws/?token={token}", proxy=None):
            pass
        session = house.do("begin_session", kind="mark_to_market")["session"]
        until(lambda: f'"key":"session {session} ALFA"' in log.read_text())

        os.kill(beat.process.pid, signal.SIGSTOP)
        os.waitpid(beat.process.pid, os.WUNTRACED)
        forget_pulses()
        until(lambda: is_said('"worker": true', '"beat": false'))
        os.kill(beat.process.pid, signal.SIGCONT)
        os.killpg(worker.process.pid, signal.SIGKILL)
        worker.process.wait()
        forget_pulses()
        until(lambda: is_said('"worker": false', '"beat": true'))

        server.process.kill()
        server.process.wait()
        assert is_said('"redis": false')
        offer("second")
        until(lambda: '"logger":"celery.beat"' in log.read_text())
        beat.process.kill()

    lines = [json.loads(line) for line in log.read_text().splitlines()]
    commands = {each["key"]: each for each in lines if each["message"] == "command"}
    assert (commands["first"]["outcome"], commands["second"]["outcome"]) == ("done", "done")
    assert commands["first"]["process"] != commands[f"session {session} ALFA"]["process"]
    assert [secret for secret in (REDIS_PASSWORD, token, TOKEN) if secret in log.read_text()] == []


def test_a_management_command_logs_no_commands_whatever_is_set(database):
    scenario = [sys.executable, "-m", "django", "scenario", ROOT / "tests/scenarios/first-trade.yaml"]
    run = subprocess.run(scenario, env=os.environ | {"NOVATE_LOG_FORMAT": "json"}, capture_output=True, text=True)
    assert (run.returncode, "novate.commands" in run.stdout + run.stderr) == (0, False)
