"""For management commands that act on a market which must already exist."""

from django.core.management.base import CommandError
from django.db import connection

from clearing.models import Market


def check_opened() -> None:
    has_tables = Market._meta.db_table in connection.introspection.table_names()
    if not has_tables or Market.objects.get().mode == Market.Mode.UNOPENED:
        raise CommandError("This database holds no market yet. Open one with `serve`.")
