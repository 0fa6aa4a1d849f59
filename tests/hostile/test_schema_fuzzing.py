"""schemathesis on the published schema, through the WSGI app: whatever is sent, no answer is a 5xx."""

from contextlib import contextmanager
from functools import cache

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from tests.api.program import ROOT, Program
from tests.hostile.operations import CODES, walked
from tests.hostile.sweeping import DEPTH, stage
from tests.walks import subjects

WALKS = subjects("ROUTES")  # between them they have every operation: tests/api checks that
# The first example is always the simplest.
DRAWING = settings(max_examples=DEPTH or 2, phases=[Phase.generate], suppress_health_check=list(HealthCheck))


@cache
def schema():
    return schemathesis.openapi.from_wsgi(f"{ROOT}schema/", WSGIHandler())


@contextmanager
def one_connection():
    """As under Django's own test client: a request must not close the transaction that undoes it."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    try:
        yield
    finally:
        for signal in (request_started, request_finished):
            signal.connect(close_old_connections)


def made_real(drawn, passing, random):
    """Drawn terms name nothing, and would reach no command. Most are given real codes, or terms that would pass."""
    if not (isinstance(drawn, dict) and isinstance(passing, dict)) or random.random() > 0.8:
        return drawn
    real = {name: CODES.get(name, value) for name, value in drawn.items()}
    return (passing | {name: value for name, value in real.items() if random.random() > 0.6}) if passing else real


@pytest.mark.parametrize("subject", WALKS)
def test_no_operation_answers_with_a_fault(house, faults, subject):
    operations = list(walked(WALKS[subject], stage(house, WALKS[subject])))
    tokens = {login: Program(login).headers for login in {login for each in operations for login in each.logins}}
    with one_connection():
        for operation in operations:
            fuzz(operation, tokens, faults)
    assert faults.tried >= len(operations)
    assert not faults.found, faults.report()


def fuzz(operation, tokens, faults):
    described = schema().find_operation_by_id(operation.name)
    cases = described.as_strategy()
    if DEPTH:
        cases |= described.as_strategy(GenerationMode.NEGATIVE)

    @DRAWING
    @given(cases, st.sampled_from(operation.logins), st.randoms(use_true_random=True))
    def send(case, login, random):
        if random.random() < 0.9:
            case.path_parameters = operation.named
        case.query = made_real(dict(case.query or {}), operation.query, random)
        case.body = made_real(case.body, operation.body, random)
        with faults.trying(login, operation.method, case.formatted_path, case.query, case.body):
            faults.note(case.call(headers=tokens[login]).status_code)

    send()
