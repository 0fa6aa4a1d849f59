"""The last check of a run: its journal, decided again on an empty database, gives the same registers."""

from typing import Any

from django.apps import apps

from clearing.commands.path.replay import ReplayError, replay
from clearing.models import Event, JournalEntry, Stream
from clearing.models.base import Register
from portal.scratch import scratch_database
from portal.simulation.breach import Breach

# These say nothing of the business.
_INCIDENTAL = {"id", "revision", "clock_offset", "last_login"}


def check_replay() -> None:
    original, journal = _registers(), list(JournalEntry.objects.order_by("number"))
    with scratch_database():
        try:
            replay(journal)
        except ReplayError as error:
            raise Breach(f"The replay differs. {error}") from None
        replayed = _registers()
    for name, rows in original.items():
        if rows != replayed[name]:
            pairs = zip([*rows, None], [*replayed[name], None], strict=False)
            first, second = next(pair for pair in pairs if pair[0] != pair[1])
            raise Breach(f"The replay differs in {name}: {first} became {second}.")


def _registers() -> dict[str, list[dict[str, Any]]]:
    """Events are left out: a batch makes one where its replay makes many."""
    found = {}
    for model in apps.get_models():
        if issubclass(model, Register) and model not in (Event, Stream) and not model._meta.proxy:
            fields = [each.attname for each in model._meta.concrete_fields if each.name not in _INCIDENTAL]
            found[model._meta.label] = list(model._default_manager.order_by(*fields).values(*fields))
    return found
