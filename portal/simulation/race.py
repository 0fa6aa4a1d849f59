"""Two commands at once, in an order that is the same every time."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from django.db import connection

from clearing import reactions
from clearing.commands import Answer, Request, execute
from clearing.models import JournalEntry, sql

_LAST_WRITE = sql.insert(JournalEntry).execution
_IS_AWAITED = "SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid)))"
_POLL_SECONDS = 0.005


def race(first: Request, second: Request) -> list[Answer]:
    """The first has decided, and is about to write, when the second starts. It goes on once that waits or has ended.

    If a lock is missing, the second decides on books that are out of date, and one undoes the other.
    """
    rival: list[Future[Answer]] = []

    def hold_back(run: Callable[..., Any], statement: str, *rest: Any) -> Any:
        if _LAST_WRITE in statement and not rival:
            rival.append(thread.submit(_send, second))
            while wait(rival, _POLL_SECONDS).not_done and not _is_awaited():
                pass
        return run(statement, *rest)

    with ThreadPoolExecutor(1) as thread:
        with connection.execute_wrapper(hold_back):
            answers = execute([first])
        return [*answers, rival[0].result()]


def _send(request: Request) -> Answer:
    try:
        with reactions.offline():
            return execute([request])[0]
    finally:
        connection.close()


def _is_awaited() -> bool:
    with connection.cursor() as cursor:
        cursor.execute(_IS_AWAITED)
        return bool(cursor.fetchone()[0])
