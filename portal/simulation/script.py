"""Writes a run down as a scenario. That names things by the steps that made them, and knows no keys or batches."""

from datetime import datetime
from typing import Any

import yaml

from clearing.commands import Answer, Request
from clearing.models import Trade
from clearing.rules.roles import SYSTEM
from exchange.models import LastLook
from portal.scenarios.steps import CODE_TERMS, REFERRING_TERMS
from portal.simulation.breach import Breach

_SYNONYMS = {"order": "offer", "trades": "trade", "counter_code": "code"}
# No ref names these, and a batch leaves gaps in their numbers, as in letters'. None of them bears on the books.
_UNSTEADY = {"announcement", "notice", "contact"}


class Script:
    def __init__(self, title: str, start: datetime) -> None:
        self._heading = {"title": title, "start": start.isoformat()}
        self._steps: list[dict[str, Any]] = []
        self._refs: dict[tuple[str, Any], str] = {}
        self._unanswered: list[Request] = []

    def can_name(self, term: str, value: Any) -> bool:
        is_referring = _SYNONYMS.get(term, term) in REFERRING_TERMS and isinstance(value, int)
        return not is_referring or self._ref(term, value) is not None

    def note(self, **step: str) -> None:
        self._steps.append(step)

    def sending(self, requests: list[Request]) -> None:
        self._unanswered = requests

    def answered(self, request: Request, answer: Answer) -> None:
        self._unanswered = []
        if answer.is_repeat or answer.journal is None:
            return
        step = self._step(request)
        if request.command.verb == "end_delivery" or step[request.command.verb].keys() & _UNSTEADY:
            step["unnamed"] = True
        if answer.refusal:
            step["refused"] = answer.refusal.code.value
        made = {
            (_SYNONYMS.get(name, name), each) for name, each in answer.result.items() if isinstance(each, int | str)
        }
        if new := {each for each in made if each[0] in (*REFERRING_TERMS, "code")} - self._refs.keys():
            ref = step[request.command.verb]["ref"] = f"j{answer.journal}"
            # A scenario finds an offer's trade for itself.
            has_offer = any(name == "offer" for name, _each in made)
            self._refs |= {each: ref for each in new if not (has_offer and each[0] == "trade")}
        self._steps.append(step)

    def text(self, breach: Breach) -> str:
        steps = [*self._steps, *map(self._step, self._unanswered)]
        if breach.refused:
            steps[-1] = steps[-1] | {"refused": breach.refused}
        if expected := breach.expected:
            named = {"ref": self._ref("offer", expected["ref"])} if "ref" in expected else {}
            steps.append({"expect": expected | named} | ({"unnamed": True} if None in named.values() else {}))
        lines = [f"  {'# ' * ('unnamed' in step)}- {_flow(step)}" for step in steps]
        remarks = [f"# {line}" for line in str(breach).splitlines()]
        return "\n".join([*remarks, *(f"{name}: {each}" for name, each in self._heading.items()), "steps:", *lines, ""])

    def _step(self, request: Request) -> dict[str, Any]:
        """One that is about something that no step made is marked `unnamed`, and written as a comment."""
        command = request.command
        terms = command.model_dump(mode="json", exclude_defaults=True)
        numbered = [name for name in terms if name in REFERRING_TERMS and isinstance(terms[name], int)]
        coded = [name for name in CODE_TERMS.get(command.verb, ()) if name in terms]
        refs: dict[str, Any] = {name: self._ref(name, terms[name]) for name in (*numbered, *coded)}
        is_named = all(refs.values())
        if command.verb == "report_execution":
            refs["trades"] = [self._ref("trade", each) for each in terms["trades"]]
            is_named = all(refs["trades"])
        step: dict[str, Any] = {command.verb: terms | refs} if is_named else {command.verb: terms, "unnamed": True}
        return step | ({} if request.caller == SYSTEM else {"by": request.caller})

    def _ref(self, term: str, value: Any) -> str | None:
        """An offer's ref also names its first trade and its latest last look."""
        term = _SYNONYMS.get(term, term)
        if (term, value) in self._refs or term not in ("trade", "look"):
            return self._refs.get((term, value))
        register = Trade if term == "trade" else LastLook
        order = register.objects.filter(number=value).values_list("order", flat=True).first()
        siblings = register.objects.filter(order=order).values_list("number", flat=True)
        is_meant = order and value == (siblings.last() if term == "trade" else siblings.first())
        return self._refs.get(("offer", order)) if is_meant else None


def _flow(step: dict[str, Any]) -> str:
    return yaml.safe_dump(
        _as_text(step), default_flow_style=True, sort_keys=False, width=10**9, allow_unicode=True
    ).strip()


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(name): _as_text(each) for name, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_as_text(each) for each in value]
    return value if isinstance(value, int) else str(value)
