"""For management commands that act on a market which must already exist."""

from django.core.management.base import CommandError
from django.db import connection

from clearing.models import Market
from portal.proofs.versions import applied_migrations, is_behind, unknown_among


def check_opened() -> None:
    has_tables = Market._meta.db_table in connection.introspection.table_names()
    if has_tables:
        check_version()
    if not has_tables or Market.objects.get().mode == Market.Mode.UNOPENED:
        raise CommandError("This database holds no market yet. Open one with `serve`, or `restore` a backup.")


def check_version() -> None:
    """`migrate` passes over a later version's migrations in silence."""
    if unknown := unknown_among(applied_migrations()):
        raise CommandError(
            f"This database is of a later Novate, which has the migration {unknown[0]}. Install that one."
        )
    if is_behind():
        raise CommandError("This database is of an earlier Novate. Back it up with that one, and then run `migrate`.")
