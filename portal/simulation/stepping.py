"""Sends one step, does the workers' part as a scenario would, and checks all that came of it."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable
from datetime import datetime

from clearing.commands import Answer, Request, execute, perform
from clearing.commands.market import SetClock
from clearing.models import JournalEntry
from clearing.queries.sessions import running_session
from clearing.rules.refusals import Code
from clearing.rules.roles import Power
from clearing.tasks.sessions import run_inline
from otc.tasks.due import run_batches
from portal.simulation import cast
from portal.simulation.breach import Breach
from portal.simulation.checks import Checks
from portal.simulation.race import race
from portal.simulation.script import Script
from portal.timetable import catch_up_inline
from risk.tasks.monitoring import watch_bands
from risk.tasks.runs import calculate_runs
from risk.tasks.stress import calculate_stress_test

_OWNED_TERMS = ("member", "account", "trade_account")


class Stepper:
    def __init__(self, script: Script) -> None:
        self.sent: Counter[str] = Counter()
        self.succeeded: Counter[str] = Counter()
        self.digest = hashlib.sha256()  # of the journal, without the keys that the timetable makes up
        self._script, self._checks = script, Checks()

    def send(self, *requests: Request, all_or_nothing: bool = False) -> list[Answer]:
        return self._step(list(requests), lambda: execute(requests, all_or_nothing=all_or_nothing))

    def race(self, first: Request, second: Request) -> list[Answer]:
        return self._step([first, second], lambda: race(first, second))

    def repeat(self, request: Request, first: Answer, other: Request) -> None:
        """The same key gets the same answer; with another's terms, it is refused. Neither is journalled."""
        again, reused = execute([request, Request(other.command, request.caller, request.key)])
        if _gist(again) != _gist(first) or not again.is_repeat:
            raise Breach(f"A key got the answer {first}, and then {again}.")
        if other.command != request.command and not (reused.refusal and reused.refusal.code == Code.KEY_REUSED):
            raise Breach(f"The key of journal number {first.journal} was taken with other terms: {reused}.")
        if self._check():
            raise Breach(f"The key of journal number {first.journal} was journalled again.")

    def move_clock(self, to: datetime) -> None:
        """Then the timetable runs whatever has fallen due."""
        self._script.note(clock=to.isoformat())
        watch_bands()
        perform(SetClock(to=to, frozen=True))
        self._work(is_sampled=True)
        self._script.note(session="timetable")
        catch_up_inline()
        self._work(is_sampled=True)

    def _step(self, requests: list[Request], send: Callable[[], list[Answer]]) -> list[Answer]:
        self._script.sending(requests)
        answers = send()
        for request, answer in zip(requests, answers, strict=True):
            self._script.answered(request, answer)
            if not answer.refusal and (named := _trespass(request)):
                raise Breach(f"{request.caller} was let {request.command.verb} with {named}.", refused="not_found")
        if all(each.refusal for each in answers):
            self._check()
        else:
            self._work(is_sampled=any(each.command.power in (Power.SET_RISK, Power.AUTOMATE) for each in requests))
        return answers

    def _work(self, *, is_sampled: bool) -> None:
        """Sampling best prices costs more than a step, so it is done only where time or the bands move."""
        self._check()
        if session := running_session():
            run_inline(session.number)
        run_batches()
        calculate_runs()
        calculate_stress_test()
        if is_sampled:
            watch_bands()
        self._check()

    def _check(self) -> list[JournalEntry]:
        entries = self._checks.run()
        for each in entries:
            self.sent[each.command] += 1
            self.succeeded[each.command] += each.outcome == JournalEntry.Outcome.DONE
            told = [each.number, each.caller, each.command, each.terms, each.answer]
            self.digest.update(json.dumps(told, sort_keys=True).encode())
        return entries


def _gist(answer: Answer) -> tuple[object, ...]:
    return answer.journal, answer.result, answer.refusal and answer.refusal.to_json()


def _trespass(request: Request) -> str | None:
    """What the outsider named, which is someone else's."""
    if request.caller != cast.login_of(cast.OUTSIDER):
        return None
    named = (getattr(request.command, term, None) for term in _OWNED_TERMS)
    return next((each for each in named if each and each != cast.OUTSIDER), None)
