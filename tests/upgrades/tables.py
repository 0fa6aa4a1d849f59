"""A database as PostgreSQL has it, whatever today's models say."""

from collections import Counter

from django.db import connection

_SCHEMA = """
    SELECT format('column %s.%s %s%s', relname, attname, format_type(atttypid, atttypmod),
                  CASE WHEN attnotnull THEN ' not null' END)
    FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND attnum > 0 AND NOT attisdropped
    UNION SELECT format('index or sequence %s', relname)
    FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('i', 'S')
    UNION SELECT format('constraint %s', conname)
    FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
    UNION SELECT format('trigger %s %s', tgname, obj_description(oid, 'pg_trigger'))
    FROM pg_trigger WHERE NOT tgisinternal
"""


def schema():
    return {each for [each] in _fetch(_SCHEMA)}


def columns():
    """By table."""
    listed = "SELECT table_name, array_agg(column_name::text) FROM information_schema.columns"
    return dict(_fetch(f"{listed} WHERE table_schema = 'public' GROUP BY 1"))


def rows(table, names):
    values = ", ".join(map(connection.ops.quote_name, names))
    return Counter(each for [each] in _fetch(f"SELECT ROW({values})::text FROM {table}"))


def _fetch(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchall()
