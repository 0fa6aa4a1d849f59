"""One fault run, from an empty home to its verdict."""

import os
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from random import Random
from statistics import median

from django.core.management import call_command
from django.db import connection

from clearing.models import Session, SessionStep, Trade
from clearing.queries.market import present
from clearing.queries.sessions import unfinished_sessions
from clearing.queries.timetable import next_slot
from portal.faults import judge
from portal.faults.clients import work_of, working
from portal.faults.history import History, Loss
from portal.faults.killing import Killer, Outage, plan
from portal.faults.market import FIRMS, OPERATOR, open_market
from portal.faults.parts import Host, Part, hosting
from portal.faults.program import Program
from portal.faults.screen import Screen
from portal.launcher.messages import say
from portal.launcher.servers import running_servers
from portal.live.events import last_numbers
from reports.models import Rendering, Report


def main(kills: int, seed: int) -> int:
    named, started = f"--kills {kills} --seed {seed}", time.monotonic()
    with running_servers():
        try:
            call_command("migrate", verbosity=0, skip_checks=True)
            open_market()
            with hosting() as host:
                print(*_play(host, kills, seed), sep="\n")
        except Loss as loss:
            print(f"{loss}\nFAILED: {named}")
            return 1
        finally:
            connection.close()
    print(f"passed: {named} ({time.monotonic() - started:.0f} s on {os.cpu_count()} cores)")
    return 0


def _play(host: Host, kills: int, seed: int) -> list[str]:
    history, outages = History(), list[Outage]()
    program = partial(Program, address=host.address, history=history, seed=seed)
    killer = Killer(host, program(OPERATOR), Random(f"{seed} moments"))
    killer.wait_until_well("at the opening")
    screens = [Screen(firm, program(firm.viewer)) for firm in FIRMS]
    jobs = [job for firm in FIRMS for job in work_of(firm, program)]
    with working([each.follow for each in screens], history), working(jobs, history) as clients:
        for parts in plan(kills, Random(seed)):
            outages.append(outage := killer.strike(parts))
            done = sum(len(each.parts) for each in outages)
            say(f"{done}/{kills}: killed {', '.join(parts)}; well again in {outage.seconds:.1f} s")
        history.closing.set()
        history.wait_for(lambda: not any(each.is_alive() for each in clients), "the last commands' answers")
        _wait_for_rest(history, screens)
        history.check()
        _judge(history, screens)
        return [*_table(outages), *_totals(history, outages, screens), judge.verified()]


def _wait_for_rest(history: History, screens: Sequence[Screen]) -> None:
    def sessions_are_over() -> bool:
        if failed := SessionStep.objects.filter(status=SessionStep.Status.FAILED).first():
            raise Loss(f"A step of session {failed.session_id} waits for the operator: {failed.error}")
        return next_slot(now := present()).at > now.now and not unfinished_sessions().exists()

    history.wait_for(sessions_are_over, "the sessions that fell due to finish")
    while left := Rendering.objects.count():
        history.wait_for(lambda: Rendering.objects.count() != left, f"the last {left} reports")
    history.wait_for(lambda: all(each.positions == last_numbers(each.positions) for each in screens), "the screens")


def _judge(history: History, screens: Sequence[Screen]) -> None:
    judge.check_journal(history.commands)
    judge.check_orders(history.commands)
    judge.check_collateral(history.commands)
    for screen in screens:
        judge.check_screen(screen.firm, screen.table)
    judge.check_reports()


def _table(outages: Sequence[Outage]) -> Iterator[str]:
    """A part's times are those of the kills in which it was alone."""

    def row(name: str, kills: object, timed: list[float]) -> str:
        times = f"{median(timed):10.1f}{max(timed):9.1f}" if timed else ""
        return f"{name:12}{kills:>6}{len(timed):7}{times}"

    yield "Killed       Kills  Timed  Median s  Worst s"
    for part in Part:
        kills = sum(part in each.parts for each in outages)
        yield row(part, kills, [each.seconds for each in outages if each.parts == [part]])
    yield row("several", "", [each.seconds for each in outages if len(each.parts) > 1])


def _totals(history: History, outages: Sequence[Outage], screens: Sequence[Screen]) -> Iterator[str]:
    in_session = sum(len(each.parts) for each in outages if each.in_session)
    in_report = sum(len(each.parts) for each in outages if each.in_report)
    yield f"Kills: {in_session} while a session ran, {in_report} while a report was in hand."
    codes = Counter(each.refusal for each in history.commands if each.refusal)
    refused = ", ".join(f"{count} {code}" for code, count in codes.most_common()) or "none"
    without_redis = sum(each.commands for each in outages if Part.REDIS in each.parts)
    yield f"Commands: {len(history.commands)} acknowledged, {without_redis} of them without Redis. Refused: {refused}."
    yield f"Retries: {len(history.retries)}, of which {len(history.found_done)} found the command done already."
    yield f"Reads: {len(history.reads)}, all balanced. Trades: {Trade.objects.count()}."
    events, connections = sum(each.events for each in screens), sum(each.connections for each in screens)
    yield f"Screens: {len(screens)} equal to the database, after {events} events over {connections} connections."
    issued = f"Reports: {Report.objects.count()} issued. Stray files: {judge.stray_files()}."
    yield f"Sessions: {Session.objects.count()} finished. {issued}"
