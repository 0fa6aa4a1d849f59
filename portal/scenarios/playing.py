"""Plays a scenario on the database in use, through the same commands as every other door."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from clearing import reactions
from clearing.commands import Answer, Result, perform, submit
from clearing.commands.market import OpenMarket, SetClock
from clearing.commands.sessions import BeginSession
from clearing.models import Order, SessionStep, SettlementAccount
from clearing.queries.accounts import standings
from clearing.queries.audit import first_difference
from clearing.queries.market import present
from clearing.queries.sessions import running_session
from clearing.rules.money import as_text
from clearing.tasks.sessions import run_inline
from portal.scenarios import steps


class Failure(NamedTuple):
    line: int
    what: str
    expected: str
    actual: str


def play(scenario: steps.Scenario) -> list[Failure]:
    """Goes on after a failed step, and ends by auditing the books."""
    made: dict[str, Result] = {}
    with reactions.offline():
        perform(OpenMarket(simulated_from=scenario.heading.start))
        failures = [failure for step in scenario.steps for failure in _play_step(step, made)]
    if difference := first_difference():
        failures.append(Failure(scenario.steps[-1].line, "the books", "to be right", difference))
    return failures


def _play_step(step: steps.Step, made: dict[str, Result]) -> Iterator[Failure]:
    match action := step.action:
        case steps.Perform():
            numbers = {term: made.get(ref, {}).get(term) for term, ref in action.referring.items()}
            if unmade := [action.referring[term] for term, number in numbers.items() if number is None]:
                yield Failure(step.line, step.verb, f"{unmade[0]} to exist", "its step made none")
                return
            answer = submit(action.command.model_copy(update=numbers), step.manner.by)
            if action.ref:
                made[action.ref] = answer.result
            yield from _check_answer(step, answer)
        case steps.MoveClock():
            yield from _check_answer(step, submit(SetClock(to=action.clock, frozen=True), step.manner.by))
        case steps.RunSession():
            answer = submit(BeginSession(kind=steps.SESSIONS[action.session]), step.manner.by)
            yield from _check_answer(step, answer)
            if not answer.refusal:
                yield from _run_session(step, answer.result["session"])
        case steps.ExpectAccount():
            yield from _compare(step, action, action.account, _account(action.account))
        case steps.ExpectOrder():
            yield from _compare(step, action, action.ref, _order(made.get(action.ref, {}).get("offer")))


def _check_answer(step: steps.Step, answer: Answer) -> Iterator[Failure]:
    code, at, refusal = step.manner.refused, step.manner.at, answer.refusal
    if (refusal and refusal.code) != code or (refusal and at and refusal.account != at):
        actual = f"{_refused(refusal.code, refusal.account)} ({refusal})" if refusal else "success"
        yield Failure(step.line, step.verb, _refused(code, at) if code else "success", actual)


def _refused(code: str, account: str | None) -> str:
    return f"refused: {code}" + (f" at {account}" if account else "")


def _run_session(step: steps.Step, number: int) -> Iterator[Failure]:
    run_inline(number)
    if session := running_session():
        errors = SessionStep.objects.filter(session=session).exclude(error="").values_list("error", flat=True)
        yield Failure(step.line, step.verb, "it to finish", "; ".join(errors) or session.error)


def _account(code: str) -> dict[str, Any] | None:
    for standing in standings(present(), SettlementAccount.objects.filter(code=code)):
        portfolio = standing.account.portfolio
        return {
            "limit": standing.limit,
            "planned_limit": standing.planned_limit,
            "margin_call": standing.margin_call,
            "debt": portfolio.debt,
            "collateral": portfolio.holdings(),
            "net": portfolio.net(),
        }
    return None


def _order(number: int | None) -> dict[str, Any] | None:
    for order in Order.objects.filter(number=number or 0):
        return {
            "status": order.status_at(present().now),
            "reason": order.reason,
            "fills": list(order.trades.order_by("number").values_list("lots", "price")),
            "dates": [day for day in order.dates if day],
        }
    return None


def _compare(
    step: steps.Step, expected: steps.ExpectAccount | steps.ExpectOrder, name: str, actual: dict[str, Any] | None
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
