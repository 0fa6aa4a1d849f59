"""The hot path's hand-written SQL. Each statement takes whole sets, so their number never grows with a batch.

Statements are prepared once for a connection: planning one costs more than running it. So does a round trip,
and an offer makes three inside its transaction: to lock, to load and to write.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any
from weakref import WeakKeyDictionary

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model
from pydantic_core import to_json

from clearing.models.ledger import Balance, OpenOrderSums
from clearing.models.orders import Order


@dataclass(frozen=True)
class Statement:
    name: str
    parameters: tuple[str, ...]
    text: str

    def __call__(self, *arguments: Any) -> "Call":
        return self, arguments

    @cached_property
    def execution(self) -> str:
        return f"EXECUTE {self.name} ({', '.join(f'%s::{each}' for each in self.parameters)})"


Call = tuple[Statement, tuple[Any, ...]]

_prepared: WeakKeyDictionary[Any, set[str]] = WeakKeyDictionary()


def run(*calls: Call) -> list[tuple[Any, ...]]:
    """Sends the statements in one round trip, and returns the last one's rows. Each sees a fresh snapshot."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        known = _prepared.setdefault(connection.connection, set())
        script = []
        values: list[Any] = []
        for statement, arguments in calls:
            if statement.name not in known:
                cursor.execute(f"PREPARE {statement.name} ({', '.join(statement.parameters)}) AS {statement.text}")
                known.add(statement.name)
            script.append(statement.execution)
            values.extend(arguments)
        cursor.execute("; ".join(script), values)
        return cursor.fetchall() if cursor.description else []


def as_json(rows: Any) -> str:
    return to_json(rows).decode()


def _by_keys(table: str, key: str, keys: str, columns: str) -> str:
    """One look-up for each key. Given `= ANY`, a plan made while the table was small may read all of it for ever."""
    row = f"SELECT {columns} FROM {table} WHERE {key} = asked.key LIMIT 1"
    return f"SELECT found.* FROM unnest({keys}) AS asked (key), LATERAL ({row}) AS found"


# Locks, in their order: the market, instruments, members. Each set is sorted by its hashes.

# A kept plan must stay good as a table grows, so for a command's transaction the planner is held to indexes.
_KEEP_PLANS = """
    set_config('plan_cache_mode', 'force_generic_plan', true),
    set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)
"""

LOCK_MARKET = Statement("lock_market", ("int",), f"SELECT pg_advisory_xact_lock(1, $1), {_KEEP_PLANS}")
SHARE_MARKET = Statement("share_market", ("int",), f"SELECT pg_advisory_xact_lock_shared(1, $1), {_KEEP_PLANS}")

LOCK_INSTRUMENTS = Statement(
    "lock_instruments",
    ("text[]",),
    "SELECT pg_advisory_xact_lock(2, id) FROM (SELECT hashtext(unnest($1)) AS id ORDER BY 1) AS sorted",
)

# The earliest $2 open orders that coincide with each of the wanted ones in $1 (CR 10.15).
_COUNTER_ORDERS = """
    SELECT found.* FROM json_to_recordset($1) AS wanted (
        trade_account text, instrument text, side text, price numeric, lots numeric, counterparty text
    ), LATERAL (
        SELECT account.member_id FROM clearing_tradeaccount AS own
        JOIN clearing_settlementaccount AS account ON account.code = own.account_id
        WHERE own.code = wanted.trade_account LIMIT 1
    ) AS sender, LATERAL (
        SELECT * FROM clearing_order
        WHERE status = 'open' AND instrument_id = wanted.instrument AND side = wanted.side
            AND price = wanted.price AND lots = wanted.lots::bigint AND expires_at > {now}
            AND member_id <> sender.member_id
            AND member_id = coalesce(wanted.counterparty, member_id)
            AND sender.member_id = coalesce(counterparty_id, sender.member_id)
        ORDER BY number LIMIT $2
    ) AS found
"""
_NOW = "(SELECT coalesce(frozen_at, clock_timestamp() + clock_offset) FROM clearing_market)"

_NAMED_ACCOUNTS = f"$4 || ARRAY({_by_keys('clearing_tradeaccount', 'code', '$5', 'account_id::text')})"

# Only the last statement of a round trip returns rows, so it leaves the members that it locked for BEGIN_BATCH.
LOCK_MEMBERS = Statement(
    "lock_members",
    ("json", "int", "bigint[]", "text[]", "text[]", "text[]", "text[]"),
    f"""
    SELECT count(pg_advisory_xact_lock(3, hashtext(code))), set_config('novate.locked', json_agg(code)::text, true)
    FROM (
        SELECT code FROM (
            SELECT member_id::text FROM ({_COUNTER_ORDERS.format(now=_NOW)}) AS counter_orders
            UNION ALL {_by_keys("clearing_order", "number", "$3", "member_id")}
            UNION ALL SELECT unnest(ARRAY[member_id, trading_member_id]) FROM (
                {_by_keys("clearing_settlementaccount", "code", _NAMED_ACCOUNTS, "member_id, trading_member_id")}
            ) AS accounts
            UNION ALL {_by_keys("clearing_login", "username", "$6", "member_id")}
            UNION ALL SELECT unnest($7)
        ) AS members (code) WHERE code IS NOT NULL GROUP BY code ORDER BY hashtext(code)
    ) AS sorted
    """,
)

# Numbers and time are taken while holding the locks.

JOURNAL_SEQUENCE = "clearing_journal_number"

BEGIN_BATCH = Statement(
    "begin_batch",
    ("text[]", "text[]"),
    f"""
    SELECT revision, clock_timestamp(), nullif(current_setting('novate.locked', true), '')::json,
        ARRAY(SELECT nextval('{JOURNAL_SEQUENCE}') FROM unnest($1) ORDER BY 1),
        ARRAY(
            SELECT earlier.number FROM unnest($1, $2) AS asked (caller, key), LATERAL (
                SELECT number FROM clearing_journalentry WHERE caller = asked.caller AND key = asked.key LIMIT 1
            ) AS earlier
        )
    FROM clearing_market
    """,
)

DRAW_NUMBERS = Statement(
    "draw_numbers", ("text", "int"), "SELECT nextval($1::regclass) FROM generate_series(1, $2) ORDER BY 1"
)

# Loading.


def _lineage(name: str, table: str, codes: str) -> str:
    """A recursive query for these accounts and their ancestors."""
    return f"""
    {name} AS (
        {_by_keys(table, "code", codes, "*")}
        UNION SELECT parent.* FROM {name} AS child,
            LATERAL (SELECT * FROM {table} WHERE code = child.parent_id LIMIT 1) AS parent
    )
    """


_ORDER_COLUMNS = ", ".join(field.attname for field in Order._meta.concrete_fields)
_ALL_ACCOUNTS = "$6 || ARRAY(SELECT account_id::text FROM orders UNION SELECT account_id FROM trade_accounts)"
_ACCOUNTS_AS_JSON = """
    SELECT coalesce(json_agg(json_build_array(
        code, member_id, trading_member_id, parent_id, level, member_flags || house_flags, is_closed,
        (SELECT coalesce(nullif(tax_number, ''), key) FROM clearing_client WHERE key = client_id),
        (SELECT sums FROM clearing_openordersums WHERE account_id = code),
        ARRAY(
            SELECT json_build_array(book, asset, value_date, pool, amount::text)
            FROM clearing_balance WHERE account_id = code
        )
    )), '[]') FROM accounts
"""

# A row for each order, then one whose last column has all the rest. That includes an order number for each
# wanted order and two trade numbers for each counter order, which would otherwise take round trips of their own.
READ_BOOKS = Statement(
    "read_books",
    ("json", "int", "bigint[]", "timestamptz", "text[]", "text[]"),
    f"""
    WITH RECURSIVE counter_orders AS (SELECT {_ORDER_COLUMNS} FROM ({_COUNTER_ORDERS.format(now="$4")}) AS found),
    orders AS (TABLE counter_orders UNION ALL {_by_keys("clearing_order", "number", "$3", _ORDER_COLUMNS)}),
    {_lineage("trade_accounts", "clearing_tradeaccount", "$5")},
    {_lineage("accounts", "clearing_settlementaccount", _ALL_ACCOUNTS)}
    SELECT *, NULL FROM orders UNION ALL SELECT {"NULL, " * len(Order._meta.concrete_fields)} json_build_array(
        ARRAY(
            SELECT json_build_array(code, parent_id, account_id, member_flags || house_flags, is_closed)
            FROM trade_accounts
        ),
        ({_ACCOUNTS_AS_JSON}),
        ARRAY(SELECT nextval('clearing_order_number') FROM json_array_elements($1)),
        ARRAY(SELECT nextval('clearing_trade_number') FROM counter_orders, generate_series(1, 2))
    )
    """,
)

# For readers. It is one statement, so that with no lock they see balances and open orders of the same moment.
READ_ACCOUNTS = Statement(
    "read_accounts",
    ("text[]",),
    f"WITH RECURSIVE {_lineage('accounts', 'clearing_settlementaccount', '$1')} {_ACCOUNTS_AS_JSON}",
)

# Writing. Rows travel as one JSON array, keyed by column.


@cache
def insert(model: type[Model], on_conflict: str = "") -> Statement:
    table = model._meta.db_table
    columns = ", ".join(f'"{field.attname}"' for field in model._meta.concrete_fields if not field.db_returning)
    rows = f"json_populate_recordset(NULL::{table}, $1)"
    text = f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {rows} {on_conflict}"
    return Statement(f"{'save' if on_conflict else 'insert'}_{table}", ("json",), text)


def _upsert(model: type[Model], key: str, changing: Sequence[str]) -> Statement:
    updates = ", ".join(f"{column} = excluded.{column}" for column in changing)
    return insert(model, f"ON CONFLICT ({key}) DO UPDATE SET {updates}")


SAVE_ORDERS = _upsert(Order, "number", ["status", "reason", "ended_at"])
SAVE_ORDER_SUMS = _upsert(OpenOrderSums, "account_id", ["sums"])
SAVE_BALANCES = _upsert(Balance, "account_id, book, asset, value_date, pool", ["amount"])

DELETE_BALANCES = Statement(
    "delete_balances",
    ("json",),
    """
    DELETE FROM clearing_balance WHERE id = ANY(ARRAY(
        SELECT (
            SELECT id FROM clearing_balance
            WHERE account_id = gone.account_id AND book = gone.book AND asset = gone.asset
                AND value_date IS NOT DISTINCT FROM gone.value_date AND pool IS NOT DISTINCT FROM gone.pool
        ) FROM json_populate_recordset(NULL::clearing_balance, $1) AS gone
    ))
    """,
)

# Streams are locked last, in order of name, and only for the moment before the commit.
APPEND_EVENTS = Statement(
    "append_events",
    ("json", "timestamptz"),
    """
    WITH news AS (SELECT key AS stream, value AS changes FROM json_each($1)),
    numbered AS (
        INSERT INTO clearing_stream AS old (name, last) SELECT stream, 1 FROM news ORDER BY stream
        ON CONFLICT (name) DO UPDATE SET last = old.last + 1 RETURNING name, last
    )
    INSERT INTO clearing_event (stream, number, at, changes)
    SELECT name, last, $2, changes FROM numbered JOIN news ON stream = name RETURNING stream, number
    """,
)
