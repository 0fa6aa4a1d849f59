"""Each of the fault run's checks passes on a true history, and fails on a planted loss."""

from collections import Counter
from random import Random

import pytest
from django.core.files.storage import default_storage

from clearing import reactions
from clearing.commands import submit
from clearing.models import Login
from portal.faults import judge
from portal.faults.history import Acknowledged, Loss
from portal.faults.killing import plan
from portal.faults.market import EACH_HOLDS, FIRMS, INSTRUMENT, TRANSFER, open_market
from portal.faults.parts import Part
from portal.faults.screen import Screen
from portal.live.events import events_after
from portal.live.snapshot import snapshot
from tests.house import House, command
from tests.reports.archive import issue, ordered, skip_printing

ALFA, BETA = FIRMS


def told(login, key, verb, **terms):
    answer = submit(command(verb, **terms), login, key)
    return Acknowledged(login, key, verb, terms, answer.or_raise(), None)


def offer(firm, key, side, reference=None):
    terms = {"trade_account": firm.trade_account, "instrument": INSTRUMENT, "lots": 1, "price": "80"}
    return told(firm.dealers[0], key, "offer", side=side, reference=reference or key, **terms)


def allocate(key):
    rows = [{"account": code, "asset": "RUB", "amount": by} for code, by in zip(ALFA.drawers, (-5, 5), strict=False)]
    return told(ALFA.treasurers[0], key, "allocate_all", rows=rows)


class Viewer:
    def __init__(self):
        self.caller = Login.objects.get(pk=ALFA.viewer).caller

    def read(self, route):
        return snapshot(self.caller)._asdict()


@pytest.fixture
def market(database):
    open_market()
    with reactions.offline():
        yield


def test_a_command_that_is_lost_doubled_or_answered_otherwise_is_found(market):
    source, target = ALFA.safes
    transfer = {"account": source, "to_account": target, "asset": "RUB", "amount": TRANSFER}
    history = [offer(ALFA, "a", "buy"), allocate("b"), told(ALFA.treasurers[0], "c", "request_transfer", **transfer)]
    judge.check_collateral(history)
    history.append(told(ALFA.treasurers[1], "d", "approve_instruction", instruction=history[-1].result["instruction"]))
    for check in (judge.check_journal, judge.check_orders, judge.check_collateral):
        check(history)

    with pytest.raises(Loss, match=r"command lost .* is not journalled"):
        judge.check_journal([*history, history[0]._replace(key="lost")])
    with pytest.raises(Loss, match="answered with limit, but the journal has offer"):
        judge.check_journal([history[0]._replace(result=None, refusal="limit"), *history[1:]])

    offer(ALFA, "a again", "buy", reference="a")
    allocate("b again")
    with pytest.raises(Loss, match="again, which no client was told of"):
        judge.check_journal(history)
    with pytest.raises(Loss, match="order a is in the register 2 times"):
        judge.check_orders(history)
    with pytest.raises(Loss, match=f"DRAWER1 holds {EACH_HOLDS - 10}"):
        judge.check_collateral(history)


def test_a_screen_that_misses_an_event_or_sees_half_a_move_is_found(market):
    viewer = Viewer()
    screen, stream = Screen(ALFA, viewer), f"member.{ALFA.code}"
    offer(ALFA, "a", "buy"), offer(BETA, "b", "sell"), allocate("c")
    events = events_after(viewer.caller, stream, screen.positions[stream], 10)
    entered, traded, moved = ({"type": "event", **each._asdict()} for each in events)

    with pytest.raises(Loss, match="got event"):
        screen.take(traded)
    screen.take(entered)
    with pytest.raises(Loss, match="but the database has"):
        judge.check_screen(ALFA, screen.table)
    screen.take(traded)
    half = [each for each in moved["changes"] if each["id"] != ALFA.drawers[1]]
    with pytest.raises(Loss, match=f"showed {3 * EACH_HOLDS - 5}"):
        screen.take(moved | {"changes": half})
    screen.take(moved)
    judge.check_screen(ALFA, screen.table)


def test_a_report_that_is_not_issued_or_has_lost_a_file_is_found(market, monkeypatch):
    skip_printing(monkeypatch)
    number = ordered(House())
    with pytest.raises(Loss, match="never issued"):
        judge.check_reports()
    report = issue(number)
    judge.check_reports()
    default_storage.delete(report.files.first().stored_as)
    with pytest.raises(Loss, match="has lost"):
        judge.check_reports()


@pytest.mark.parametrize("kills", [1, 5, 7, 100])
def test_the_kills_are_shared_evenly_and_follow_from_the_seed(kills):
    groups = list(plan(kills, Random(3)))
    counts = Counter(part for group in groups for part in group)
    assert counts.total() == kills
    assert {counts[part] for part in Part} <= {kills // 5, -(-kills // 5)}
    assert groups == list(plan(kills, Random(3)))
