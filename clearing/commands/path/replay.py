"""Rebuilds the registers from a journal (TR 1.22.3.12)."""

from collections.abc import Iterable

from django.db import transaction

from clearing.commands.path.batch import Batch
from clearing.commands.path.command import COMMANDS, Request
from clearing.commands.path.needs import Needs
from clearing.models import JournalEntry


class ReplayError(Exception):
    pass


def replay(entries: Iterable[JournalEntry]) -> None:
    """Decides each command again, in order of number, on a new database. Every answer must be the same."""
    for entry in entries:
        command = COMMANDS[entry.command].model_validate(entry.terms)
        request = Request(command, entry.caller, entry.key)
        with transaction.atomic(durable=True):
            [answer] = Batch([request], Needs(whole_market=True), recorded=entry).run()
        first = entry.answer["code"] if entry.outcome == JournalEntry.Outcome.REFUSED else entry.answer
        second = answer.refusal.code if answer.refusal else answer.result
        if first != second:
            raise ReplayError(f"Journal number {entry.number} ({entry.command}) gave {first}, and now {second}.")
