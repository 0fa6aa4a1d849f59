"""Where a command runs. It may wait for a lock, so it keeps off the one thread that reads for all sockets."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

from channels.db import database_sync_to_async

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

COMMAND_THREADS = 10

_pool = ThreadPoolExecutor(COMMAND_THREADS, "command")


async def on_a_command_thread(
    work: Callable[Arguments, Outcome], *arguments: Arguments.args, **more: Arguments.kwargs
) -> Outcome:
    outcome: Outcome = await database_sync_to_async(work, thread_sensitive=False, executor=_pool)(*arguments, **more)
    return outcome
