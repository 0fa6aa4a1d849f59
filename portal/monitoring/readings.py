"""Reads figures against a deadline, since a server that hangs gives no error."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError, close_old_connections, connection

from clearing.queries.market import present
from portal.monitoring import figures
from portal.monitoring.figures import Figures

logger = logging.getLogger(__name__)

PATIENCE_SECONDS = 2.0


class Source:
    """Each has one thread, so a hang costs only that, and a slow reading of one holds up no other."""

    def __init__(self, reading: Callable[[], Figures], failing: Figures) -> None:
        self._reading, self.failing = reading, failing
        self.thread = ThreadPoolExecutor(1, "monitoring")

    def read(self) -> Figures:
        close_old_connections()
        try:
            return self._reading()
        except (OperationalError, InterfaceError):
            connection.close()
        except DatabaseError as error:  # as when a migration is not applied
            logger.warning("Figures could not be read: %s", error)
        return self.failing


DATABASE = Source(figures.of_database, {"database_up": 0})
REDIS = Source(figures.of_redis, {"redis_up": 0})
WORK = Source(lambda: figures.of_work(present()), {})
JOURNAL = Source(lambda: figures.of_journal(present()), {})


def read(*sources: Source) -> Figures:
    figures.known_migrations()  # the first time is slow, and no fault of the database
    deadline, found = monotonic() + PATIENCE_SECONDS, Figures()
    for source, future in [(each, each.thread.submit(each.read)) for each in sources]:
        try:
            found |= future.result(max(deadline - monotonic(), 0))
        except TimeoutError:
            future.cancel()
            found |= source.failing
    return found
