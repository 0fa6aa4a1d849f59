"""Batches as workers run them (OTC 12). A scenario has their prices and figures."""

from contextlib import suppress
from functools import partial

import pytest
from pydantic import ValidationError

from clearing.commands.path.outbox import Outbox
from clearing.models import JournalEntry, Order, RefusedOrder
from clearing.queries.market import present
from otc.models import Batch, BatchSlice
from otc.tasks.due import run_batches
from tests.house import command, moscow
from tests.otc.dealing import TOM, add_provider, stream
from tests.path.audits import assert_right_and_replayable, at_once

TERMS = {"trade_account": "A1T", "instrument": TOM, "side": "buy", "lots": 100, "seconds": 100, "slices": 10}


@pytest.fixture
def house(house):
    add_provider(house)
    stream(house, asks={"80.10": 1000})
    return house


def start(house, **terms):
    return house.do("start_batch", "alfa.dealer", **TERMS | terms)["batch"]


def sent(batch):
    return list(BatchSlice.objects.filter(batch=batch).values_list("number", "filled"))


def assert_sent_once(*batches):
    for batch in batches:
        assert sent(batch) == [(number, 10) for number in range(1, 11)]
    assert Order.objects.filter(member="ALFA").count() == 10 * len(batches)
    assert set(Batch.objects.values_list("status", "filled")) == {("done", 100)}
    assert_right_and_replayable()


def test_the_plan_that_is_shown_is_the_one_that_runs(house):
    terms = {"randomness": "0.7", "seed": 5, "min_lots": 4}
    plan = list(command("start_batch", **TERMS | terms).algorithm(present()).plan())
    start(house, **terms)
    for each in plan:
        house.do("set_clock", to=each.at, frozen=True)
        run_batches()
    assert list(BatchSlice.objects.values_list("number", "at", "lots")) == plan
    assert len({each.lots for each in plan}) > 2
    assert_right_and_replayable()


def test_after_a_long_stop_the_overdue_offers_go_in_order(house):
    batch = start(house)
    run_batches()
    house.clock("2026-03-02 10:00:45")
    run_batches()
    assert (len(sent(batch)), Batch.objects.get().next_at) == (5, moscow("2026-03-02 10:00:50"))
    assert house.ask("run_slice", batch=batch).refusal.code == "not_open"
    house.clock("2026-03-02 10:04")
    run_batches()
    offers = list(BatchSlice.objects.values_list("offer", flat=True))
    assert offers == sorted(offers)
    assert_sent_once(batch)


@pytest.mark.parametrize("step", ["store", "publish"], ids=["before the commit", "after it"])
def test_a_worker_that_dies_neither_repeats_nor_loses_an_offer(house, monkeypatch, step):
    batch = start(house)
    run_batches()
    house.clock("2026-03-02 10:02")

    def die(*arguments):
        raise SystemExit

    with monkeypatch.context() as patch, suppress(SystemExit):
        patch.setattr(Outbox, step, die)
        run_batches()
    assert len(sent(batch)) == {"store": 1, "publish": 2}[step]
    run_batches()
    assert_sent_once(batch)


def test_three_workers_at_once_send_each_offer_once(house):
    batches = start(house), start(house)
    house.clock("2026-03-02 10:02")
    at_once(run_batches, run_batches, run_batches)
    assert_sent_once(*batches)


def test_no_offer_goes_after_a_cancellation_that_races_the_worker(house):
    batch = start(house)
    house.clock("2026-03-02 10:01")
    _, answer = at_once(run_batches, partial(house.ask, "cancel_batch", "alfa.dealer", batch=batch))
    assert (answer.refusal, Batch.objects.get().status) == (None, "cancelled")
    done = JournalEntry.objects.filter(command="run_slice", outcome="done")
    assert done.filter(number__lt=answer.journal).count() == done.count() == len(sent(batch))
    assert_right_and_replayable()


def test_each_offer_is_checked_as_its_dealers_and_a_refusal_is_registered(house):
    batch = start(house, slices=2, reference="B-1")
    run_batches()
    house.do("change_login", username="alfa.dealer", roles=["viewer"])
    house.clock("2026-03-02 10:01")
    run_batches()
    assert list(BatchSlice.objects.values_list("filled", "refusal")) == [(50, ""), (0, "not_admitted")]
    noted = RefusedOrder.objects.get()
    assert (noted.member_id, noted.login, noted.reference) == ("ALFA", "alfa.dealer", "B-1")
    assert house.ask("cancel_batch", "beta.dealer", batch=batch).refusal.code == "not_found"


def test_waiting_out_a_suspension_fills_no_journal(house):
    start(house)
    house.do("suspend_market", reason="A fault")
    run_batches()
    assert not JournalEntry.objects.filter(command="run_slice").exists()


def test_a_batch_ends_when_its_value_date_moves_or_its_access_is_suspended(house):
    moved = start(house)
    house.do("set_calendar", asset="USD", closed=["2026-03-03"])
    run_batches()
    suspended = start(house)
    house.do("suspend_access", member="ALFA", access="providers")
    run_batches()
    assert dict(Batch.objects.values_list("number", "status")) == {moved: "expired", suspended: "cancelled"}
    assert not BatchSlice.objects.exists()


def test_terms_that_make_no_algorithm_are_malformed():
    for wrong in ({"interval_seconds": 5}, {"slices": None}, {"randomness": "0.15"}, {"max_deviation": "-1"}):
        with pytest.raises(ValidationError):
            command("start_batch", **TERMS | wrong)
