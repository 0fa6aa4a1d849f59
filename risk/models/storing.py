"""Hand-written SQL for market data, which comes by the hundred thousand rows."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection
from django.db.models import Model, UniqueConstraint

from clearing.models.sql import as_json
from risk.models.prices import MarketPrice


def store(
    model: type[Model], rows: Iterable[Mapping[str, Any]], journal: int, kept_if_none: Sequence[str] = ()
) -> list[tuple[Any, ...]]:
    """Adds or corrects rows in one statement, and gives the keys of those that changed. No other gets `journal`."""
    if not (listed := list(rows)):
        return []
    meta = model._meta
    unique = next((each.fields for each in meta.constraints if isinstance(each, UniqueConstraint)), (meta.pk.name,))
    names = {field.name: field.attname for field in meta.concrete_fields if not field.db_returning}
    key = _quoted(names[name] for name in unique)
    given = [column for name, column in names.items() if name != "journal"]
    changing = [column for name, column in names.items() if name not in (*unique, "journal")]
    old = ", ".join(f'stored."{column}"' for column in changing)
    new = ", ".join(
        f'coalesce(excluded."{column}", stored."{column}")' if column in kept_if_none else f'excluded."{column}"'
        for column in changing
    )
    statement = f"""
        INSERT INTO {meta.db_table} AS stored ({_quoted(given)}, journal)
        SELECT {_quoted(given)}, %s FROM json_populate_recordset(NULL::{meta.db_table}, %s)
        ON CONFLICT ({key}) DO UPDATE SET ({_quoted(changing)}, journal) = ({new}, excluded.journal)
        WHERE ROW({old}) IS DISTINCT FROM ROW({new})
        RETURNING {key}
    """
    with connection.cursor() as cursor:
        cursor.execute(statement, [journal, as_json(listed)])
        return list(cursor.fetchall())


def prices_from(since: Mapping[str, date], before: int) -> dict[str, dict[date, Decimal]]:
    """Each asset's prices from its date on, and the last few before it, however long ago."""
    of_asset = f"SELECT date, price FROM {MarketPrice._meta.db_table} WHERE asset_id = asked.asset"
    statement = f"""
        SELECT asked.asset, found.* FROM unnest(%s::text[], %s::date[]) AS asked (asset, since), LATERAL (
            ({of_asset} AND date >= asked.since) UNION ALL
            ({of_asset} AND date < asked.since ORDER BY date DESC LIMIT %s)
        ) AS found
    """
    prices: dict[str, dict[date, Decimal]] = {asset: {} for asset in since}
    with connection.cursor() as cursor:
        cursor.execute(statement, [list(since), list(since.values()), before])
        for asset, day, price in cursor.fetchall():
            prices[asset][day] = price
    return prices


def _quoted(columns: Iterable[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)
