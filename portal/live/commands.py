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
from portal.bridge.interface import TRANSACTIONS, send
from portal.bridge.transaction import Transaction
from portal.live import caps
from portal.live.bridge import Closing, Opening, Sending
from portal.live.passes import Pass, token_in_force
from portal.live.tables import Tables
from portal.live.threads import on_a_command_thread
from portal.signing_in.scopes import limited_to

DESK_POWERS = frozenset({Power.TRADE, Power.QUOTE, Power.STREAM_QUOTES, Power.REPORT_TRADES})

Reply = dict[str, Any]


class Message(Terms):
    type: Literal["command"]
    key: str
    command: str
    terms: dict[str, Any] = {}


_KINDS: dict[str, type[Message | Opening | Closing | Sending]] = {
    "command": Message,
    "open": Opening,
    "close": Closing,
    "transaction": Sending,
}


@cache
def desk_commands() -> dict[str, type[Command]]:
    return {verb: command for verb, command in COMMANDS.items() if command.power in DESK_POWERS}


@cache
def desk_transactions() -> dict[str, type[Transaction]]:
    return {name: each for name, each in TRANSACTIONS.items() if each.power in DESK_POWERS}


async def answer(held: Pass, tables: Tables, data: str | bytes, *, is_too_fast: bool) -> Reply | None:
    """Whatever is sent gets one answer, with its key if that could be read. With None, the tables have sent it."""
    reply: Reply = {"type": "answer", "key": None, "result": None, "error": None, "replayed": False}
    try:
        given = read_json(data, "message")
        if isinstance(given, dict) and isinstance(given.get("key"), str):
            reply["key"] = checked_key("key", given["key"])
        if is_too_fast:
            message = _("A socket may send {rate} messages a second.").format(rate=caps.MESSAGES_A_SECOND)
            raise TurnedAway(DoorCode.TOO_FAST, message, _("Slow down, and send it again with the same key."))
        outcome = await on_a_command_thread(_run, held, given)
        if isinstance(outcome, dict):
            return reply | outcome
        if isinstance(outcome, Opening):
            await tables.open(reply["key"], outcome.opened_by(held.caller), reply | {"result": {}})
        else:
            await tables.close(reply["key"], reply | {"result": {}})
        return None
    except Exception as exception:  # a fault too is answered, and leaves the socket open
        return reply | {"error": render(error_of(exception))}


def _run(held: Pass, given: object) -> Reply | Opening | Closing:
    """A message about a table is only let in and read."""
    if not token_in_force(held):
        raise TurnedAway(DoorCode.NO_TOKEN, _("Commands need a token in force."), _("Open the socket with one."))
    message = _read(given)
    if isinstance(message, Opening | Closing):
        return message
    with limited_to(held.powers):
        if isinstance(message, Sending):
            answered = send(message.among(desk_transactions()), held.caller, message.key)
        else:
            answered = submit(_command_of(message, held), held.caller.login, message.key)
    outcome = {"error": render(Error.of(answered.refusal))} if answered.refusal else {"result": answered.result}
    return outcome | {"replayed": answered.is_repeat}


def _read(given: object) -> Message | Opening | Closing | Sending:
    kind = given.get("type", "command") if isinstance(given, dict) else "command"
    if not (isinstance(kind, str) and kind in _KINDS):
        raise malformed(Problem("type", _("give one of {verbs}").format(verbs=", ".join(_KINDS))))
    with checking("message"):
        return _KINDS[kind].model_validate(given, strict=True)


def _command_of(message: Message, held: Pass) -> Command:
    if (command := desk_commands().get(message.command)) is None:
        raise malformed(Problem("command", _("give one of {verbs}").format(verbs=", ".join(sorted(desk_commands())))))
    own = {"member": held.caller.member} if "member" in command.model_fields else {}
    with checking("terms"):
        return command.model_validate_json(json.dumps(own | message.terms), strict=True)
