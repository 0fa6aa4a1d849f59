"""Management commands, run in this process."""

from io import StringIO

from django.core.management import call_command


def run(*arguments):
    """All that it printed."""
    call_command(*arguments, stdout=(printed := StringIO()), stderr=printed)
    return printed.getvalue()
