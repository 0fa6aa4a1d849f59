"""A program's commands over its socket. They are read, keyed and answered as the REST API's are."""

import json
from functools import cache
from typing import Any, Literal

from django.utils.translation import gettext as _

from clearing.commands import COMMANDS, Command, submit
from clearing.commands.path.terms import Terms
from clearing.rules.roles import Power
from portal.api.errors import DoorCode, Error, Problem, TurnedAway, error_of, malformed
from portal.api.reading import checked_key, checking, read_json
from portal.api.shapes import render
from portal.live import caps
from portal.live.passes import Pass, token_in_force
from portal.live.threads import on_a_command_thread
from portal.signing_in.scopes import limited_to

DESK_POWERS = frozenset({Power.TRADE, Power.QUOTE, Power.STREAM_QUOTES, Power.REPORT_TRADES})

Reply = dict[str, Any]


class Message(Terms):
    type: Literal["command"]
    key: str
    command: str
    terms: dict[str, Any] = {}


@cache
def desk_commands() -> dict[str, type[Command]]:
    return {verb: command for verb, command in COMMANDS.items() if command.power in DESK_POWERS}


async def answer(held: Pass, data: str | bytes, *, is_too_fast: bool) -> Reply:
    """Whatever is sent gets one answer, with its key if that could be read."""
    reply: Reply = {"type": "answer", "key": None, "result": None, "error": None, "replayed": False}
    try:
        given = read_json(data, "message")
        if isinstance(given, dict) and isinstance(given.get("key"), str):
            reply["key"] = checked_key("key", given["key"])
        if is_too_fast:
            message = _("A socket may send {rate} messages a second.").format(rate=caps.MESSAGES_A_SECOND)
            raise TurnedAway(DoorCode.TOO_FAST, message, _("Slow down, and send it again with the same key."))
        return reply | await on_a_command_thread(_run, held, given)
    except Exception as exception:  # a fault too is answered, and leaves the socket open
        return reply | {"error": render(error_of(exception))}


def _run(held: Pass, given: object) -> Reply:
    if not token_in_force(held):
        raise TurnedAway(DoorCode.NO_TOKEN, _("Commands need a token in force."), _("Open the socket with one."))
    with checking("message"):
        message = Message.model_validate(given, strict=True)
    with limited_to(held.powers):
        answered = submit(_command_of(message, held), held.caller.login, message.key)
    outcome = {"error": render(Error.of(answered.refusal))} if answered.refusal else {"result": answered.result}
    return outcome | {"replayed": answered.is_repeat}


def _command_of(message: Message, held: Pass) -> Command:
    if (command := desk_commands().get(message.command)) is None:
        raise malformed(Problem("command", _("give one of {verbs}").format(verbs=", ".join(sorted(desk_commands())))))
    own = {"member": held.caller.member} if "member" in command.model_fields else {}
    with checking("terms"):
        return command.model_validate_json(json.dumps(own | message.terms), strict=True)
