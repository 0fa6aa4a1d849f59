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
    """One look-up for each key. Given `= ANY`, a plan made while the table was small may go on reading all of it."""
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

# The wanted orders in $1, each with the members of the trade account that wants it.
_WANTED = """
    json_to_recordset($1) AS wanted (
        trade_account text, instrument text, side text, price numeric, lots numeric, counterparty text
    ), LATERAL (
        SELECT account.member_id, account.trading_member_id FROM clearing_tradeaccount AS own
        JOIN clearing_settlementaccount AS account ON account.code = own.account_id
        WHERE own.code = wanted.trade_account LIMIT 1
    ) AS sender
"""
_NOW = "(SELECT coalesce(frozen_at, clock_timestamp() + clock_offset) FROM clearing_market)"


def _counter_orders(columns: str, now: str) -> str:
    """The earliest $2 open orders that coincide with a wanted one (CR 10.15)."""
    return f"""
    SELECT {columns} FROM clearing_order
    WHERE status = 'open' AND mode = 'ccp' AND instrument_id = wanted.instrument AND side = wanted.side
        AND price = wanted.price AND lots = wanted.lots::bigint AND expires_at > {now}
        AND member_id <> sender.member_id
        AND member_id = coalesce(wanted.counterparty, member_id)
        AND sender.member_id = coalesce(counterparty_id, sender.member_id)
    ORDER BY number LIMIT $2
    """


_QUEUED = "status = 'open' AND shown > 0"


def _fronts(columns: str, reaches: str, now: str) -> str:
    """For each side of a book, the first orders after one place in its queue and up to a rank."""
    return f"""
    SELECT found.* FROM json_to_recordset({reaches}) AS reach (
        instrument text, side text, after_rank numeric, after_priority bigint, until numeric, most int
    ), LATERAL (
        SELECT {columns} FROM clearing_order
        WHERE {_QUEUED} AND instrument_id = reach.instrument AND side = reach.side AND expires_at > {now}
            AND (rank, priority) > (reach.after_rank, reach.after_priority) AND rank <= reach.until
        ORDER BY rank, priority LIMIT reach.most
    ) AS found
    """


def _aliased(columns: str, aliases: str) -> str:
    """The newest order with each."""
    newest = f"SELECT {columns} FROM clearing_order WHERE alias = asked.alias ORDER BY number DESC LIMIT 1"
    return f"SELECT found.* FROM unnest({aliases}) AS asked (alias), LATERAL ({newest}) AS found"


def _members_of_accounts(codes: str) -> str:
    accounts = _by_keys("clearing_settlementaccount", "code", codes, "member_id, trading_member_id")
    return f"SELECT unnest(ARRAY[member_id, trading_member_id]) FROM ({accounts}) AS accounts"


@cache
def lock_members(*, by_orders: bool, by_accounts: bool, by_books: bool) -> Statement:
    """Locks the members of wanted orders and their counter orders, orders, accounts, trade accounts and logins;
    and `by_books`, of the orders at the fronts of queues and of those with aliases.

    A branch of a plan costs as much to start whether or not it has work, so what an offer never needs is optional.
    Only the last statement of a round trip returns rows, so it leaves the members' codes for BEGIN_BATCH.
    """
    senders = "ARRAY[sender.member_id, sender.trading_member_id]"
    branches = [
        f"SELECT unnest({senders} || ARRAY({_counter_orders('member_id', _NOW)}))::text FROM {_WANTED}",
        _by_keys("clearing_login", "username", "$6", "member_id::text"),
        "SELECT unnest($7)",
    ]
    if by_orders:
        branches.append(_by_keys("clearing_order", "number", "$3", "member_id"))
    if by_accounts:
        sat_on = _by_keys("clearing_tradeaccount", "code", "$5", "account_id::text")
        branches.append(_members_of_accounts(f"$4 || ARRAY({sat_on})"))
    if by_books:
        branches += [_fronts("member_id", "$8", _NOW), _aliased("member_id", "$9")]
    return Statement(
        f"lock_members_{by_orders:d}{by_accounts:d}{by_books:d}",
        ("json", "int", "bigint[]", "text[]", "text[]", "text[]", "text[]", *(("json", "text[]") if by_books else ())),
        f"""
        SELECT count(pg_advisory_xact_lock(3, id)), set_config('novate.locked', json_agg(code)::text, true) FROM (
            SELECT code, hashtext(code) AS id FROM ({" UNION ALL ".join(branches)}) AS members (code) ORDER BY id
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


def _with_ancestors(table: str, codes: str) -> str:
    """These accounts and their ancestors, each once. There are three levels."""
    grandparent = f"(SELECT parent_id FROM {table} WHERE code = child.parent_id)"
    lineages = f"SELECT unnest(ARRAY[code, parent_id, {grandparent}]) FROM {table} AS child WHERE code = ANY({codes})"
    return f"{table} WHERE code = ANY(ARRAY({lineages}))"


def _accounts_as_json(codes: str) -> str:
    """A balance is words with spaces between, which is cheaper to make than JSON."""
    return f"""
    to_json(ARRAY(
        SELECT json_build_array(
            code, member_id, trading_member_id, parent_id, level, member_flags || house_flags, is_closed,
            call_due_at, short_days,
            (SELECT coalesce(nullif(tax_number, ''), key) FROM clearing_client WHERE key = client_id),
            (SELECT sums FROM clearing_openordersums WHERE account_id = code),
            ARRAY(
                SELECT concat_ws(' ', book, asset, amount, value_date, pool, lane)
                FROM clearing_balance WHERE account_id = code
            )
        ) FROM {_with_ancestors("clearing_settlementaccount", codes)}
    ))
    """


@cache
def read_books(*, by_orders: bool) -> Statement:
    """A row for each order, then one whose last column has all the rest.

    That includes an order number for each wanted order and two trade numbers for each counter order, which
    would otherwise take round trips of their own.
    """
    fields = [field.attname for field in Order._meta.concrete_fields]
    orders = f"SELECT found.* FROM {_WANTED}, LATERAL ({_counter_orders('clearing_order AS whole', '$4')}) AS found"
    if by_orders:
        orders += f" UNION ALL {_by_keys('clearing_order', 'number', '$3', 'clearing_order')}"
    accounts = (
        "$6 || ARRAY(SELECT (whole).account_id::text FROM orders UNION ALL SELECT account_id FROM trade_accounts)"
    )
    return Statement(
        f"read_books_{by_orders:d}",
        ("json", "int", "bigint[]", "timestamptz", "text[]", "text[]"),
        f"""
        WITH orders AS ({orders}), trade_accounts AS (
            SELECT code, parent_id, account_id, member_flags || house_flags AS flags, is_closed
            FROM {_with_ancestors("clearing_tradeaccount", "$5")}
        )
        SELECT {", ".join(f"(whole).{name}" for name in fields)}, NULL FROM orders
        UNION ALL SELECT {"NULL, " * len(fields)} json_build_array(
            ARRAY(SELECT json_build_array(code, parent_id, account_id, flags, is_closed) FROM trade_accounts),
            {_accounts_as_json(accounts)},
            ARRAY(SELECT nextval('clearing_order_number') FROM json_array_elements($1)),
            ARRAY(
                SELECT nextval('clearing_trade_number') FROM orders, generate_series(1, 2)
                WHERE (whole).number <> ALL($3)
            )
        )
        """,
    )


_ORDER_COLUMNS = ", ".join(f'"{field.attname}"' for field in Order._meta.concrete_fields)
READ_FRONTS = Statement("read_fronts", ("json", "timestamptz"), _fronts(_ORDER_COLUMNS, "$1", "$2"))
READ_ALIASED = Statement("read_aliased", ("text[]",), _aliased(_ORDER_COLUMNS, "$1"))
READ_MODES = Statement("read_modes", ("bigint[]",), _by_keys("clearing_order", "number", "$1", "mode, instrument_id"))
# The best $3 prices on each side of each book, with the lots that orders show there, and those that providers quote.
READ_DEPTH = Statement(
    "read_depth",
    ("text[]", "timestamptz", "int"),
    f"""
    SELECT book.code, way.side, level.*
    FROM unnest($1) AS book (code), unnest(ARRAY['buy', 'sell']) AS way (side), LATERAL (
        SELECT min(price), coalesce(sum(shown) FILTER (WHERE mode = 'book'), 0),
            coalesce(sum(shown) FILTER (WHERE mode = 'quote'), 0)
        FROM clearing_order WHERE {_QUEUED} AND instrument_id = book.code AND side = way.side AND expires_at > $2
        GROUP BY rank ORDER BY rank LIMIT $3
    ) AS level
    """,
)

# For readers. It is one statement, so that with no lock they see balances and open orders of the same moment.
READ_ACCOUNTS = Statement("read_accounts", ("text[]",), f"SELECT {_accounts_as_json('$1')}")

# Writing. Rows travel as one JSON array, keyed by column.


@cache
def insert(model: type[Model], on_conflict: str = "") -> Statement:
    table = model._meta.db_table
    columns = ", ".join(f'"{field.attname}"' for field in model._meta.concrete_fields if not field.db_returning)
    rows = f"json_populate_recordset(NULL::{table}, $1)"
    text = f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {rows} {on_conflict}"
    return Statement(f"{'save' if on_conflict else 'insert'}_{table}", ("json",), text)


def upsert(model: type[Model], key: str, changing: Sequence[str]) -> Statement:
    updates = ", ".join(f"{column} = excluded.{column}" for column in changing)
    return insert(model, f"ON CONFLICT ({key}) DO UPDATE SET {updates}")


SAVE_ORDERS = upsert(
    Order,
    "number",
    [
        *("status", "reason", "ended_at", "filled", "traded_value", "fee_paid", "exchange_fee_paid"),
        *("price", "rest", "activates_at", "rank", "priority", "shown", "held", "dropped"),
    ],
)
SAVE_ORDER_SUMS = upsert(OpenOrderSums, "account_id", ["sums"])
SAVE_BALANCES = upsert(Balance, "account_id, book, asset, value_date, pool, lane", ["amount"])

DELETE_BALANCES = Statement(
    "delete_balances",
    ("json",),
    """
    DELETE FROM clearing_balance WHERE id = ANY(ARRAY(
        SELECT (
            SELECT id FROM clearing_balance
            WHERE account_id = gone.account_id AND book = gone.book AND asset = gone.asset
                AND value_date IS NOT DISTINCT FROM gone.value_date AND pool IS NOT DISTINCT FROM gone.pool
                AND lane = gone.lane
        ) FROM json_populate_recordset(NULL::clearing_balance, $1) AS gone
    ))
    """,
)

# Streams are locked last, in the sorted order of $1, and only for the moment before the commit.
APPEND_EVENTS = Statement(
    "append_events",
    ("text[]", "jsonb", "timestamptz"),
    """
    WITH numbered AS (
        INSERT INTO clearing_stream AS old (name, last) SELECT unnest($1), 1
        ON CONFLICT (name) DO UPDATE SET last = old.last + 1 RETURNING name, last
    )
    INSERT INTO clearing_event (stream, number, at, changes)
    SELECT name, last, $3, $2 -> name FROM numbered RETURNING stream, number
    """,
)
