"""The one way to change anything."""

from collections.abc import Sequence
from itertools import count
from time import perf_counter

from django.db import DatabaseError, transaction
from django.utils import translation
from psycopg2.errors import DeadlockDetected, UniqueViolation

from clearing.commands.path.batch import Batch, needs_of
from clearing.commands.path.command import Answer, Command, Request, Result
from clearing.commands.path.needs import MissingLock
from clearing.commands.path.outbox import Outbox
from clearing.reactions import Reaction
from clearing.rules.notation import ENGLISH
from clearing.rules.roles import SYSTEM

# After this many restarts a batch stops racing, and waits for the whole market.
PATIENCE = 5
# Before anything is locked or journalled. A door that lets in only some commands raises a `Refusal` here.
about_to_execute: Reaction[[Sequence[Request]]] = Reaction()
# Once the transaction has ended, with the seconds that it took.
answered: Reaction[[Sequence[Request], Sequence[Answer], float]] = Reaction()
failed: Reaction[[Sequence[Request], Exception, float]] = Reaction()


def execute(requests: Sequence[Request], *, all_or_nothing: bool = False) -> list[Answer]:
    """Answers each request, in order, in one transaction with its journal rows and events.

    With `all_or_nothing`, one refusal undoes the batch: nothing is journalled and no key is used.
    """
    if not requests:
        return []
    about_to_execute(requests)
    started = perf_counter()
    try:
        answers, outbox = _transact(requests, all_or_nothing)
    except Exception as error:
        failed(requests, error, perf_counter() - started)
        raise
    answered(requests, answers, perf_counter() - started)
    outbox.publish()
    return answers


def _transact(requests: Sequence[Request], all_or_nothing: bool) -> tuple[list[Answer], Outbox]:
    needs = needs_of(requests)
    for attempt in count(1):
        needs.whole_market |= attempt > PATIENCE
        try:
            # What a command stores must not depend on its sender's language, which a replay does not know.
            with translation.override(ENGLISH), transaction.atomic(durable=True):
                batch = Batch(requests, needs)
                answers = batch.run()
                if all_or_nothing and any(answer.refusal for answer in answers):
                    transaction.set_rollback(True)
                    return _undone(answers), Outbox()
            break
        except MissingLock as missing:
            if missing.member:
                needs.members.add(missing.member)
            elif missing.instrument:
                needs.instruments.add(missing.instrument)
            else:
                needs.whole_market = True
        except DatabaseError as error:
            # Two requests with one key but different locks: the loser finds the winner's answer next time.
            if attempt > PATIENCE or not isinstance(error.__cause__, UniqueViolation | DeadlockDetected):
                raise
    return answers, batch.outbox


def _undone(answers: list[Answer]) -> list[Answer]:
    """Only the repeats of earlier batches still stand."""
    lost = {each.journal for each in answers if not each.is_repeat}
    return [Answer(None, {}, each.refusal) if each.journal in lost else each for each in answers]


def submit(command: Command, caller: str = SYSTEM, key: str | None = None) -> Answer:
    return execute([Request(command, caller, key) if key else Request(command, caller)])[0]


def perform(command: Command, caller: str = SYSTEM) -> Result:
    """For a caller that expects no refusal: it is raised."""
    return submit(command, caller).or_raise()
