"""Plays a scenario on the database in use, through the same commands as every other door."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from clearing import reactions
from clearing.commands import Answer, Result, perform, submit
from clearing.commands.market import OpenMarket, SetClock
from clearing.commands.sessions import BeginSession
from clearing.models import SessionStep, Trade
from clearing.queries.audit import first_difference
from clearing.queries.sessions import running_session, unfinished_sessions
from clearing.rules.money import as_text
from clearing.tasks.sessions import run_inline
from exchange.models import LastLook
from otc.commands.offers import Cancel
from otc.commands.quotations import WithdrawQuote
from otc.tasks.due import run_batches
from portal.scenarios import actuals, steps
from portal.timetable import catch_up_inline
from risk.tasks.backtests import run_waiting_backtests
from risk.tasks.monitoring import watch_bands
from risk.tasks.runs import calculate_runs
from risk.tasks.stress import calculate_stress_test


class Failure(NamedTuple):
    line: int
    what: str
    expected: str
    actual: str


def play(scenario: steps.Scenario) -> list[Failure]:
    """Goes on after a failed step, and ends by auditing the books.

    After each step, batches' offers that are due go, daily runs and tests are done, and best prices are sampled.
    """
    made: dict[str, Result] = {}
    with reactions.offline():
        perform(OpenMarket(simulated_from=scenario.heading.start))
        failures: list[Failure] = []
        for step in scenario.steps:
            failures += _play_step(step, made)
            run_batches()
            calculate_runs()
            calculate_stress_test()
            watch_bands()
            run_waiting_backtests()
    if difference := first_difference():
        failures.append(Failure(scenario.steps[-1].line, "the books", "to be right", difference))
    return failures


def _play_step(step: steps.Step, made: dict[str, Result]) -> Iterator[Failure]:
    match action := step.action:
        case steps.Perform():
            action = _as_meant(action, made)
            numbers = {term: _number(made.get(ref, {}), term) for term, ref in action.referring.items()}
            trades = [_number(made.get(ref, {}), "trade") for ref in action.trades]
            found = zip((*action.referring.values(), *action.trades), (*numbers.values(), *trades), strict=True)
            if unmade := [ref for ref, number in found if number is None]:
                yield Failure(step.line, step.verb, f"{unmade[0]} to exist", "its step made none")
                return
            numbers |= {"trades": tuple(trades)} if trades else {}
            answer = submit(action.command.model_copy(update=numbers), step.manner.by)
            if action.ref:
                made[action.ref] = answer.result | (
                    {"offer": answer.result["order"]} if "order" in answer.result else {}
                )
            yield from _check_answer(step, answer)
            if running := running_session():
                yield from _run_session(step, running.number)
        case steps.MoveClock():
            yield from _check_answer(step, submit(SetClock(to=action.clock, frozen=True), step.manner.by))
        case steps.RunSession(session="timetable"):
            if failed := catch_up_inline():
                yield from _run_session(step, failed.number)
        case steps.RunSession():
            answer = submit(
                BeginSession(kind=steps.SESSIONS[action.session], asset=steps.LANES.get(action.session, "")),
                step.manner.by,
            )
            yield from _check_answer(step, answer)
            if not answer.refusal:
                yield from _run_session(step, answer.result["session"])
        case _:
            subject = next(iter(type(action).model_fields))
            name = getattr(action, subject)
            yield from _compare(step, action, name, actuals.actual(subject, name, made.get(name, {})))


def _number(made: Result, term: str) -> Any:
    """An offer that was matched later has a trade all the same. An order stands for its latest last look."""
    if term == "trade" and "offer" in made:
        return Trade.objects.filter(order=made["offer"]).values_list("number", flat=True).last()
    if term == "look" and "order" in made:
        return LastLook.objects.filter(order=made["order"]).values_list("number", flat=True).first()
    return made.get(term.removeprefix("counter_"))


def _as_meant(action: steps.Perform, made: dict[str, Result]) -> steps.Perform:
    """`cancel` takes the ref of a quotation too."""
    if isinstance(action.command, Cancel) and "quote" in made.get(ref := action.referring["offer"], {}):
        return steps.Perform(WithdrawQuote(quote=1), action.ref, {"quote": ref})
    return action


def _check_answer(step: steps.Step, answer: Answer) -> Iterator[Failure]:
    code, at, refusal = step.manner.refused, step.manner.at, answer.refusal
    if (refusal and refusal.code) != code or (refusal and at and refusal.account != at):
        actual = f"{_refused(refusal.code, refusal.account)} ({refusal})" if refusal else "success"
        yield Failure(step.line, step.verb, _refused(code, at) if code else "success", actual)


def _refused(code: str, account: str | None) -> str:
    return f"refused: {code}" + (f" at {account}" if account else "")


def _run_session(step: steps.Step, number: int) -> Iterator[Failure]:
    run_inline(number)
    if session := unfinished_sessions().filter(number=number).first():
        errors = SessionStep.objects.filter(session=session).exclude(error="").values_list("error", flat=True)
        yield Failure(step.line, step.verb, "it to finish", "; ".join(errors) or session.error)


def _compare(
    step: steps.Step, expected: steps.Expectation, name: str, actual: dict[str, Any] | None
) -> Iterator[Failure]:
    if actual is None:
        yield Failure(step.line, name, "it to exist", "it does not")
        return
    for field, value in actual.items():
        if (wanted := getattr(expected, field)) is not None and wanted != value:
            yield Failure(step.line, f"{field} of {name}", _show(wanted), _show(value))


def _show(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_show(each)}" for key, each in sorted(value.items())) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_show, value)) + "]"
    return as_text(value) if isinstance(value, Decimal) else str(value)
