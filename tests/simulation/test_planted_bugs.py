"""Each bug is caught. The first also shows that its scenario fails with the bug, and passes without it."""

from decimal import ROUND_CEILING, ROUND_DOWN, Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from clearing.commands.path import batch
from clearing.commands.path.ledger import Ledger
from clearing.models import Cause
from clearing.rules import legs, single_limit, tariffs
from portal.simulation import days


@pytest.fixture
def manage(django_db_blocker):
    def manage(*arguments):
        """Its exit code, and what it printed."""
        printed = StringIO()
        try:
            with django_db_blocker.unblock():
                call_command(*arguments, stdout=printed, stderr=printed)
        except SystemExit as stop:
            return stop.code, printed.getvalue()
        return 0, printed.getvalue()

    return manage


@pytest.fixture
def scenario(tmp_path):
    return str(tmp_path / "failure.yaml")


@pytest.fixture
def failure(manage, scenario):
    def failure():
        code, printed = manage("simulate", "--seed", "3", "--days", "1", "--out", scenario)
        assert code == 1
        assert "FAILED: --seed 3 --days 1" in printed
        return printed

    return failure


def cut_off(value, places):
    return value.quantize(Decimal(1).scaleb(-places), ROUND_DOWN)


def test_a_fee_that_is_cut_off_is_caught_and_shown(failure, manage, scenario, monkeypatch):
    with monkeypatch.context() as planted:
        planted.setattr(tariffs, "round_to", cut_off)
        assert "The fee of trade" in failure()
        code, printed = manage("scenario", scenario)
    assert code == 1
    assert ": fee of j" in printed
    assert manage("scenario", scenario)[0] == 0


def test_a_leg_that_is_cut_off_is_caught(failure, monkeypatch):
    monkeypatch.setattr(legs, "round_to", cut_off)
    assert "The legs of trade" in failure()


def test_a_limit_that_is_rounded_up_is_caught(failure, monkeypatch):
    monkeypatch.setattr(single_limit, "round_down_to_kopeck", lambda it: it.quantize(Decimal("0.01"), ROUND_CEILING))
    assert "The limit of" in failure()


def test_a_double_posting_is_caught(failure, monkeypatch):
    """Each entry balances, and the balances follow the postings."""
    post = Ledger.post

    def post_trades_twice(ledger, journal, at, lines):
        for _ in range(2 if any(line.cause == Cause.TRADE for line in lines) else 1):
            post(ledger, journal, at, lines)

    monkeypatch.setattr(Ledger, "post", post_trades_twice)
    assert "The legs of trade" in failure()


def test_a_missing_lock_is_caught(failure, monkeypatch):
    """Each command believes that it holds its members, and holds only a share of the market."""
    locks_for = batch.locks_for
    monkeypatch.setattr(batch, "locks_for", lambda needs, size: locks_for(needs, size)[:1])
    monkeypatch.setattr(batch, "Locked", lambda *held: None)
    monkeypatch.setattr(days, "RACED", 0.9)
    assert "are not the sums of its postings" in failure()


def test_a_replay_that_differs_fails_the_run_unless_it_is_left_out(manage, scenario, monkeypatch):
    monkeypatch.setattr(days.Run, "live", lambda run: None)
    monkeypatch.setattr(days, "difference_in_replay", lambda: "A row is missing.")
    code, printed = manage("simulate", "--out", scenario)
    assert (code, printed.splitlines()[0]) == (1, "The replay differs. A row is missing.")
    assert manage("simulate", "--no-replay")[0] == 0
