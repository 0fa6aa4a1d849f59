"""Rebuilds the registers from a journal (TR 1.22.3.12)."""

from collections.abc import Iterable

from django.db import connection, transaction

from clearing.commands.path.batch import Batch
from clearing.commands.path.command import COMMANDS, Request
from clearing.commands.path.needs import Needs
from clearing.commands.path.numbers import Series
from clearing.models import JournalEntry
from clearing.models.sql import JOURNAL_SEQUENCE


class ReplayError(Exception):
    pass


def replay(entries: Iterable[JournalEntry]) -> None:
    """Decides each command again, in order of number, on a new database. Every answer must be the same."""
    used: dict[str, int] = {}
    for entry in entries:
        try:
            request = Request(COMMANDS[entry.command].model_validate(entry.terms), entry.caller, entry.key)
        except (KeyError, ValueError) as error:
            raise ReplayError(f"Journal number {entry.number} ({entry.command}) is no command: {error}") from None
        with transaction.atomic(durable=True):
            [answer] = Batch([request], Needs(whole_market=True), recorded=entry).run()
        first = entry.answer["code"] if entry.outcome == JournalEntry.Outcome.REFUSED else entry.answer
        second = answer.refusal.code if answer.refusal else answer.result
        if first != second:
            raise ReplayError(f"Journal number {entry.number} ({entry.command}) gave {first}, and now {second}.")
        used[JOURNAL_SEQUENCE] = entry.number
        for name, numbers in entry.numbers.items():
            sequence = Series(name.partition(" ")[0]).sequence
            used[sequence] = max(used.get(sequence, 0), *numbers)
    # So that the market can go on from here.
    with connection.cursor() as cursor:
        cursor.executemany("SELECT setval(%s, %s)", list(used.items()))
