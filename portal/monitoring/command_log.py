"""Counts and logs each command, once its transaction has ended. Its terms are in the journal, and not here."""

import logging
from collections import Counter
from collections.abc import Sequence
from typing import Any

from clearing.commands.path.command import Answer, Request
from portal.monitoring.log_settings import ACTIVITY
from portal.monitoring.redaction import redacted, without_tokens
from portal.monitoring.timings import BATCH_SECONDS, COMMANDS

logger = logging.getLogger(f"{ACTIVITY}.commands")

ERROR_LENGTH = 200


def note_answers(requests: Sequence[Request], answers: Sequence[Answer], seconds: float) -> None:
    outcomes = [_outcome_of(answer) for answer in answers]
    BATCH_SECONDS.observe(seconds)
    for outcome, count in Counter(outcomes).items():
        COMMANDS[outcome].inc(count)
    if logger.isEnabledFor(logging.INFO):
        rows = _rows(requests, seconds)
        for row, answer, outcome in zip(rows, answers, outcomes, strict=True):
            row["outcome"], row["journal"] = outcome, answer.journal
            if answer.refusal:
                row["code"] = answer.refusal.code
        logger.info("command", extra={"rows": rows})


def note_fault(requests: Sequence[Request], error: Exception, seconds: float) -> None:
    """Whoever catches the error logs its traceback."""
    COMMANDS["fault"].inc(len(requests))
    cause = redacted(f"{type(error).__name__}: {error}").partition("\n")[0][:ERROR_LENGTH]
    rows = [row | {"outcome": "fault", "error": cause} for row in _rows(requests, seconds)]
    logger.error("command", extra={"rows": rows})


def _outcome_of(answer: Answer) -> str:
    if answer.is_repeat:
        return "repeat"
    if answer.refusal:
        return "refused"
    return "undone" if answer.journal is None else "done"


def _rows(requests: Sequence[Request], seconds: float) -> list[dict[str, Any]]:
    batch, ms = len(requests), round(seconds * 1000, 1)
    return [
        {"verb": each.command.verb, "caller": each.caller, "key": without_tokens(each.key), "batch": batch, "ms": ms}
        for each in requests
    ]
