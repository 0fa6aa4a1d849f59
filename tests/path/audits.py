"""Racing commands against each other, and proving afterwards that the books are right and can be replayed."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.apps import apps
from django.db import connection

from clearing import reactions
from clearing.commands.path.replay import replay
from clearing.models import Event, JournalEntry, Stream
from clearing.models.base import Register
from clearing.queries.audit import first_difference
from portal.scratch import scratch_database

# These say nothing of the business: a running clock's offset and a sign-in both depend on real time.
INCIDENTAL = {"id", "revision", "clock_offset", "last_login"}


def at_once(*jobs):
    """Each job gets a thread and a connection, and all start together. Returns their results."""
    start = Barrier(len(jobs))

    def run(job):
        try:
            connection.ensure_connection()
            start.wait(30)
            with reactions.offline():
                return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as threads:
        return list(threads.map(run, jobs))


def registers():
    """Every row of every register. Events are left out: a batch makes one where its replay makes many."""
    found = {}
    for model in apps.get_models():
        if issubclass(model, Register) and model not in (Event, Stream) and not model._meta.proxy:
            fields = [each.attname for each in model._meta.concrete_fields if each.name not in INCIDENTAL]
            found[model.__name__] = list(model.objects.order_by(*fields).values(*fields))
    return found


def assert_right_and_replayable():
    assert first_difference() is None
    original, journal = registers(), list(JournalEntry.objects.order_by("number"))
    with scratch_database():
        replay(journal)
        replayed = registers()
    for name, rows in original.items():
        assert replayed[name] == rows, name
