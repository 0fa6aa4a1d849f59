"""One run for each evening, whatever happens to the workers."""

from contextlib import closing
from datetime import date
from unittest.mock import Mock

import psycopg2
import pytest
from django.db import OperationalError, connection

from clearing.models import JournalEntry, Notice, ParameterSet, Session
from clearing.queries.sessions import running_session
from clearing.tasks.sessions import run_inline
from portal.demo.clock import jump
from portal.timetable import begin_what_is_due, catch_up_inline
from risk.models import DailyRun, Proposal
from risk.tasks import runs
from risk.tasks.runs import calculate_runs, wake_run
from tests.daily_run.evenings import import_closes, outcomes, standing
from tests.house import MONDAY, moscow
from tests.path.audits import assert_right_and_replayable, at_once


@pytest.fixture
def evening(market):
    """Monday 19:00, with the afternoon's session done. GAZP has no price."""
    import_closes(market, "USD", 80, 80, 80)
    import_closes(market, "SBER", 300, 301, 302)
    market.clock(f"{MONDAY} 18:59")
    catch_up_inline()
    assert not DailyRun.objects.exists()
    market.clock(f"{MONDAY} 19:00")
    return market


def statuses():
    return list(DailyRun.objects.order_by("number").values_list("status", flat=True))


def test_no_run_is_made_while_nothing_is_computed_nor_for_an_evening_before(house):
    assert jump(moscow("2026-03-03 10:00"), frozen=True) is None
    house.do("add_asset", code="SBER", kind="share", decimals=0)
    catch_up_inline()
    assert not JournalEntry.objects.filter(command="open_run").exists()


def test_ticks_and_deliveries_at_once_make_one_run_and_one_bad_asset_is_held_alone(evening):
    at_once(*[begin_what_is_due] * 3)
    at_once(*[calculate_runs] * 3)
    begin_what_is_due()
    calculate_runs()
    assert (statuses(), JournalEntry.objects.filter(command="finish_run").count()) == (["done"], 1)
    assert {asset: each == "held" for asset, each in outcomes(1).items()} == {"USD": False, "SBER": False, "GAZP": True}

    import_closes(evening, "GAZP", 130, 131)
    again = evening.do("repeat_run", "risk", run=1)["run"]
    calculate_runs()
    assert (outcomes(again), outcomes(1)["GAZP"]) == ({"GAZP": ["first"]}, "superseded")
    assert evening.ask("repeat_run", "risk", run=again).refusal.code == "not_open"
    evening.do("approve_proposals", "risk", run=1)
    assert standing("SBER").price == 302
    assert_right_and_replayable()


def test_the_tick_sends_it_after_the_nettings_steps_and_until_it_is_done(evening, monkeypatch):
    monkeypatch.setattr(calculate_runs, "apply_async", sent := Mock())
    begin_what_is_due()
    wake_run()
    assert (running_session().kind, sent.call_count) == ("netting", 0)
    run_inline(running_session().number)
    wake_run()
    wake_run()  # as if Redis had lost the first
    calculate_runs()
    wake_run()
    assert (statuses(), sent.call_count) == (["done"], 2)


def test_a_dead_workers_run_is_taken_up(evening, monkeypatch):
    begin_what_is_due()
    with closing(psycopg2.connect(**connection.get_connection_params())) as worker, worker.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s, %s)", runs._CALCULATING_LOCK)
        calculate_runs()
        assert statuses() == ["running"]
    with monkeypatch.context() as patch, pytest.raises(OperationalError):  # noqa: PT012
        patch.setattr(runs, "assess", Mock(side_effect=OperationalError))
        calculate_runs(wait=True)
    calculate_runs()
    assert statuses() == ["done"]


def test_a_failed_run_is_told_holds_up_no_session_and_is_run_again(evening, monkeypatch):
    published = ParameterSet.objects.count()
    with monkeypatch.context() as patch:
        patch.setattr(runs, "assess", Mock(side_effect=MemoryError("too big")))
        assert jump(moscow(f"{MONDAY} 20:30"), frozen=True) is None
    assert (statuses(), ParameterSet.objects.count(), Proposal.objects.count()) == (["failed"], published, 0)
    assert Session.objects.filter(kind="settlement", finished_at__isnull=False).exists()
    notice = Notice.objects.get(kind="failure")
    assert "MemoryError: too big" in notice.text

    evening.do("repeat_run", "risk", run=1)
    assert evening.ask("start_run", "risk").refusal.code == "in_use"
    calculate_runs()
    assert (statuses(), Notice.objects.get(pk=notice.pk).is_closed) == (["failed", "done"], True)
    assert_right_and_replayable()


def test_a_fault_in_opening_it_does_not_stop_the_netting(evening, monkeypatch):
    monkeypatch.setattr(runs, "due_day", Mock(side_effect=ValueError))
    begin_what_is_due()
    assert running_session().kind == "netting"


def test_missed_days_give_the_figures_of_an_unbroken_week(evening):
    catch_up_inline()
    evening.clock("2026-03-06 05:00")
    import_closes(evening, "SBER", 330, 290, 305, until="2026-03-05")
    catch_up_inline()
    assert list(DailyRun.objects.values_list("date", flat=True)) == [date(2026, 3, 5), date(2026, 3, 2)]

    evening.do("add_asset", code="TWIN", kind="share", decimals=0)
    import_closes(evening, "TWIN", 300, 301, 302, 330, 290, 305, until="2026-03-05")
    evening.do("start_run", "risk", assets=["TWIN"])
    calculate_runs()
    caught_up, from_scratch = (Proposal.objects.filter(asset=asset).first().proposed for asset in ("SBER", "TWIN"))
    assert (caught_up.price, caught_up.rates) == (305, from_scratch.rates)
    assert "later day" in str(evening.ask("start_run", "risk", date=MONDAY).refusal)


def test_a_jump_runs_each_evening_at_the_operators_time_and_none_on_a_day_off(market):
    market.do("configure_market", house_name="House", risk_calculation_at="18:15")
    market.clock("2026-03-06 10:00")
    catch_up_inline()
    assert jump(moscow("2026-03-09 19:30"), frozen=True) is None
    made = DailyRun.objects.filter(date__gte="2026-03-06").order_by("number").values_list("at", "finished_at")
    assert list(made) == [(moscow(f"2026-03-0{day} 18:15"),) * 2 for day in (6, 9)]


def test_a_person_cannot_run_any_day_or_any_asset(market):
    market.do("add_asset", code="EUR", kind="currency")
    for terms, code in (
        ({"date": "2026-03-03"}, "no_settlement_day"),
        ({"date": "2026-03-01"}, "no_settlement_day"),
        ({"assets": ["EUR"]}, "bad_terms"),
        ({"assets": ["NONE"]}, "bad_terms"),
    ):
        assert market.ask("start_run", "risk", **terms).refusal.code == code
