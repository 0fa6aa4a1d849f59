"""Processes that load a scratch market. Each imports this before Django is set up, so it imports no model."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import TypeVar

import django

from portal.benchmarks.measuring import BenchmarkError

Outcome = TypeVar("Outcome")


class Clients:
    def __init__(self, pipes: Sequence[Connection]) -> None:
        self._pipes = pipes

    def run(self, job: Callable[[int], Outcome]) -> list[Outcome]:
        """Every client does the job at once, and is told its own index. The job must pickle."""
        try:
            for pipe in self._pipes:
                pipe.send(job)
            return [pipe.recv() for pipe in self._pipes]
        except (EOFError, OSError):
            raise BenchmarkError("A client process failed; its own message is above.") from None


@contextmanager
def client_processes(count: int, database_url: str) -> Iterator[Clients]:
    context = get_context("spawn")
    pipes, processes = [], []
    try:
        for index in range(count):
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(index, database_url, theirs), daemon=True)
            process.start()
            theirs.close()
            pipes.append(ours)
            processes.append(process)
        yield Clients(pipes)
    finally:
        for process in processes:
            process.kill()
            process.join()


def _serve(index: int, database_url: str, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us
    # The database's name also keeps this market's messages apart from the user's.
    os.environ["DATABASE_URL"] = database_url
    django.setup()
    with suppress(EOFError):
        while True:
            pipe.send(pipe.recv()(index))
