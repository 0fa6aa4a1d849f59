"""Reads a scenario whole before any of it is played. Every scalar is text until its field's type reads it."""

from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

import yaml
from pydantic import ValidationError

from clearing.commands import COMMANDS
from clearing.commands.path.terms import problems
from exchange.commands.execution import ReportExecution
from portal.scenarios import steps
from portal.scenarios.caps import MOST_MEGABYTES, BeyondCap, CappedLoader
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.text import check_size, decode

_OWN_STEPS = ("clock", "session", "expect")


class Unreadable(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def read_scenario(content: bytes) -> steps.Scenario:
    try:
        check_size(content, MOST_MEGABYTES)
        parts = _entries(yaml.compose(decode(content), CappedLoader), "a scenario")
        nodes = parts.pop("steps", None)
        with _at_line(1):
            heading = steps.Heading.model_validate({name: _plain(node) for name, node in parts.items()})
        if not isinstance(nodes, yaml.SequenceNode) or not nodes.value:
            raise Unreadable(_line(nodes), "a scenario needs `steps`, a list of at least one")
        refs: set[str] = set()
        return steps.Scenario(heading, [_read_step(node, refs) for node in nodes.value])
    except BeyondCap as error:
        raise Unreadable(error.line, str(error)) from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise Unreadable(line, f"this is not YAML: {error.problem}") from None
    except (FileError, yaml.YAMLError) as error:
        raise Unreadable(1, str(error)) from None


def _read_step(node: yaml.Node, refs: set[str]) -> steps.Step:
    line = _line(node)
    _entries(node, "a step")
    parts = _plain(node)
    carried = {name: parts.pop(name) for name in steps.Manner.model_fields if name in parts}
    if len(parts) != 1:
        raise Unreadable(line, f"a step is one command, but this has {', '.join(parts) or 'none'}")
    [(verb, terms)] = parts.items()
    with _at_line(line):
        manner = steps.Manner.model_validate(carried)
        if manner.at and not manner.refused:
            raise Unreadable(line, "`at` goes with `refused`")
        if carried and verb == "expect":
            raise Unreadable(line, f"`expect` takes no `{next(iter(carried))}`")
        return steps.Step(line, verb, _read_action(line, verb, terms, refs), manner)


def _read_action(line: int, verb: str, terms: Any, refs: set[str]) -> steps.Action:
    if verb == "clock":
        return steps.MoveClock(clock=terms)
    if verb == "session":
        return steps.RunSession(session=terms)
    if verb != "expect" and verb not in COMMANDS:
        hint = "".join(f"; did you mean `{each}`?" for each in get_close_matches(verb, [*COMMANDS, *_OWN_STEPS], 1))
        raise Unreadable(line, f"there is no step `{verb}`{hint}")
    if not isinstance(terms, dict):
        raise Unreadable(line, f"`{verb}` takes fields, as {{name: value}}")
    if verb == "expect":
        subject = next((name for name in steps.EXPECTATIONS if name in terms), "account")
        if subject not in steps.CODED_SUBJECTS:
            _check_known(line, terms[subject], refs)
        return steps.EXPECTATIONS[subject].model_validate(terms)

    command = COMMANDS[verb]
    fields = command.model_fields
    numbered = [name for name in steps.REFERRING_TERMS if name in fields and fields[name].annotation is int]
    referring = [*numbered, *steps.CODE_TERMS.get(verb, ())]
    # A step that makes nothing, such as `cancel`, gives the one that it acts on as its `ref`.
    if referring and referring[0] not in terms and "ref" in terms:
        terms[referring[0]] = terms.pop("ref")
    named = {name: _check_known(line, terms[name], refs) for name in referring if name in terms}
    if (ref := terms.pop("ref", None)) is not None:
        if not isinstance(ref, str) or ref in refs:
            raise Unreadable(line, f"the ref {ref!r} is not a new name")
        refs.add(ref)
    trades: tuple[str, ...] = ()
    if command is ReportExecution and isinstance(terms.get("trades"), list):
        trades = tuple(_check_known(line, each, refs) for each in terms["trades"])
        terms["trades"] = ["1"] * len(trades)
    return steps.Perform(command.model_validate(terms | dict.fromkeys(named, "1")), ref, named, trades)


def _check_known(line: int, ref: Any, refs: set[str]) -> str:
    if not isinstance(ref, str) or ref not in refs:
        raise Unreadable(line, f"no earlier step has the ref {ref!r}")
    return ref


def _entries(node: yaml.Node | None, what: str) -> dict[str, yaml.Node]:
    if not isinstance(node, yaml.MappingNode):
        raise Unreadable(_line(node), f"{what} is made of `name: value` pairs")
    entries = {}
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise Unreadable(_line(key), "a name must be plain text")
        if key.value in entries:
            raise Unreadable(_line(key), f"`{key.value}` is given twice")
        entries[key.value] = value
    merged = entries.pop("<<", None)
    return (_entries(merged, "what `<<` merges") if merged else {}) | entries


def _plain(node: yaml.Node) -> Any:
    if isinstance(node, yaml.SequenceNode):
        return [_plain(each) for each in node.value]
    if isinstance(node, yaml.MappingNode):
        return {name: _plain(each) for name, each in _entries(node, "this").items()}
    return node.value


def _line(node: yaml.Node | None) -> int:
    return node.start_mark.line + 1 if node else 1


@contextmanager
def _at_line(line: int) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        causes = (f"{path}: {cause}" for path, cause in problems(error))
        raise Unreadable(line, "; ".join(causes)) from None
