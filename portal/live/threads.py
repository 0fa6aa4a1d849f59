"""Where a command runs, or a table is read. Either may take long, so it keeps off the sockets' one thread."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

from channels.db import database_sync_to_async

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

COMMAND_THREADS = 10
TABLE_THREADS = 2

_pool = ThreadPoolExecutor(COMMAND_THREADS, "command")
_readers = ThreadPoolExecutor(TABLE_THREADS, "table")


async def on_a_command_thread(
    work: Callable[Arguments, Outcome], *arguments: Arguments.args, **more: Arguments.kwargs
) -> Outcome:
    outcome: Outcome = await database_sync_to_async(work, thread_sensitive=False, executor=_pool)(*arguments, **more)
    return outcome


async def on_a_table_thread(work: Callable[[], Outcome]) -> Outcome:
    outcome: Outcome = await database_sync_to_async(work, thread_sensitive=False, executor=_readers)()
    return outcome
